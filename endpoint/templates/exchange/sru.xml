<?xml version="1.0" encoding="UTF-8"?>
{% set modern = asked.version == "2.0" %}
{% set oasis = "http://docs.oasis-open.org/ns/search-ws/" %}
{% set operation = asked.operation if asked.operation in ("searchRetrieve", "scan") else "explain" %}
{% macro told(diagnostic) %}
<diagnostic xmlns="{{ oasis ~ 'diagnostic' if modern else 'http://www.loc.gov/zing/srw/diagnostic/' }}"><uri>{{ diagnostic.uri }}</uri>{% if diagnostic.details %}<details>{{ diagnostic.details }}</details>{% endif %}<message>{{ diagnostic.message }}</message></diagnostic>
{%- endmacro %}
{% macro packed(schema, xml) %}
{% set element = "recordXMLEscaping" if modern else "recordPacking" %}
<zs:recordSchema>{{ schema }}</zs:recordSchema><zs:{{ element }}>{{ escaping }}</zs:{{ element }}>
<zs:recordData>{{ xml | forceescape if escaping == "string" else xml }}</zs:recordData>
{%- endmacro %}
{% if soap %}
<soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body>
{% endif %}
<zs:{{ operation }}Response xmlns:zs="{{ oasis ~ ('scan' if operation == 'scan' else 'sruResponse') if modern else 'http://www.loc.gov/zing/srw/' }}">
{% if not modern %}
<zs:version>{{ asked.version }}</zs:version>
{% endif %}
{% if operation == "searchRetrieve" %}
<zs:numberOfRecords>{{ total or 0 }}</zs:numberOfRecords>
{% if records %}
<zs:records>
{% for record in records %}
<zs:record>{{ packed(record.schema, record.xml or told(record.diagnostic)) }}
{% if record.identifier and asked.version != "1.1" %}<zs:recordIdentifier>{{ record.identifier }}</zs:recordIdentifier>{% endif %}<zs:recordPosition>{{ record.position }}</zs:recordPosition></zs:record>
{% endfor %}
</zs:records>
{% endif %}
{% if following %}
<zs:nextRecordPosition>{{ following }}</zs:nextRecordPosition>
{% endif %}
{% elif not diagnostic %}
{% set explanation %}{% include "exchange/explain.xml" %}{% endset %}
<zs:record>{{ packed("http://explain.z3950.org/dtd/2.0/", explanation) }}</zs:record>
{% endif %}
{% if diagnostic %}
<zs:diagnostics>{{ told(diagnostic) }}</zs:diagnostics>
{% endif %}
</zs:{{ operation }}Response>
{% if soap %}
</soap:Body></soap:Envelope>
{% endif %}
