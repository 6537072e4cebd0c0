<?xml version="1.0" encoding="UTF-8"?>
{% macro header(item) %}
<header{% if item.deleted %} status="deleted"{% endif %}><identifier>{{ item.identifier }}</identifier><datestamp>{{ item.datestamp }}</datestamp><setSpec>{{ item.set }}</setSpec></header>
{%- endmacro %}
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/ http://www.openarchives.org/OAI/2.0/OAI-PMH.xsd">
<responseDate>{{ date }}</responseDate>
<request{{ arguments | xmlattr }}>{{ request.base_url }}</request>
{% if error %}
<error code="{{ error.code }}">{{ error }}</error>
{% else %}
<{{ arguments.verb }}>
{% if arguments.verb == "Identify" %}
<repositoryName>Union catalogue at {{ host }}</repositoryName>
<baseURL>{{ request.base_url }}</baseURL>
<protocolVersion>2.0</protocolVersion>
<adminEmail>{{ email }}</adminEmail>
<earliestDatestamp>{{ earliest }}</earliestDatestamp>
<deletedRecord>persistent</deletedRecord>
<granularity>YYYY-MM-DDThh:mm:ssZ</granularity>
<compression>gzip</compression>
{% elif arguments.verb == "ListMetadataFormats" %}
{% for prefix, schema in formats.items() %}
<metadataFormat><metadataPrefix>{{ prefix }}</metadataPrefix><schema>{{ schema.location }}</schema><metadataNamespace>{{ schema.namespace }}</metadataNamespace></metadataFormat>
{% endfor %}
{% elif arguments.verb == "ListSets" %}
{% for spec, name in sets.items() %}
<set><setSpec>{{ spec }}</setSpec><setName>{{ name }}</setName></set>
{% endfor %}
{% else %}
{% for item in items %}
{% if arguments.verb == "ListIdentifiers" %}
{{ header(item) }}
{% else %}
<record>{{ header(item) }}{% if not item.deleted %}<metadata>
{{ item.metadata }}
</metadata>{% endif %}</record>
{% endif %}
{% endfor %}
{% if place and (token or place.cursor) %}
<resumptionToken completeListSize="{{ place.size }}" cursor="{{ place.cursor }}">{{ token }}</resumptionToken>
{% endif %}
{% endif %}
</{{ arguments.verb }}>
{% endif %}
</OAI-PMH>
