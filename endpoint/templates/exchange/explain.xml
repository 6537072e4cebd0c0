<explain xmlns="http://explain.z3950.org/dtd/2.0/">
<serverInfo protocol="SRU" version="{{ asked.version }}" transport="{{ address.scheme }}" method="GET POST SOAP">
  <host>{{ address.hostname }}</host>
  <port>{{ address.port or (443 if address.scheme == "https" else 80) }}</port>
  <database>{{ address.path[1:] }}</database>
</serverInfo>
<databaseInfo>
  <title>Union catalogue at {{ host }}</title>
  <description>One record for each edition. Any term of the ontology is an index too, such as marc21.245a or uc.translator.</description>
</databaseInfo>
<indexInfo>
{% for name, identifier in sets.items() %}
  <set name="{{ name }}" identifier="{{ identifier }}"/>
{% endfor %}
{% for index in indexes %}
{% set prefix, name = index.split(".") %}
  <index search="true" scan="false" sort="{{ 'true' if index in sortable else 'false' }}"><title>{{ name }}</title><map><name set="{{ prefix }}">{{ name }}</name></map></index>
{% endfor %}
</indexInfo>
<schemaInfo>
{% for name, schema in schemas.items() %}
  <schema name="{{ name }}" identifier="{{ schema.identifier }}" retrieve="true"><title>{{ schema.payload.title }}</title></schema>
{% endfor %}
</schemaInfo>
<configInfo>
  <default type="numberOfRecords">{{ usual }}</default>
  <default type="retrieveSchema">marcxml</default>
  <setting type="maximumRecords">{{ most }}</setting>
{% for relation in relations %}
  <supports type="relation">{{ relation }}</supports>
{% endfor %}
  <supports type="maskingCharacter">*</supports>
</configInfo>
</explain>
