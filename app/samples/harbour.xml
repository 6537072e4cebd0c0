<?xml version="1.0" encoding="UTF-8"?>
<records xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <oai_dc:dc>
    <dc:identifier>harbour:1</dc:identifier>
    <dc:title>Pride and prejudice</dc:title>
    <dc:creator>Austen, Jane, 1775-1817</dc:creator>
    <dc:publisher>Oxford University Press</dc:publisher>
    <dc:date>2008</dc:date>
    <dc:identifier>urn:isbn:9780199535569</dc:identifier>
    <dc:language>en</dc:language>
    <dc:subject>Courtship -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:2</dc:identifier>
    <dc:title>Le petit prince</dc:title>
    <dc:creator>Saint-Exupéry, Antoine de, 1900-1944</dc:creator>
    <dc:publisher>Gallimard</dc:publisher>
    <dc:date>1999</dc:date>
    <dc:identifier>ISBN 2-07-040850-7</dc:identifier>
    <dc:language>fr</dc:language>
    <dc:subject>Princes -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:3</dc:identifier>
    <dc:title>L'étranger</dc:title>
    <dc:creator>Camus, Albert, 1913-1960</dc:creator>
    <dc:publisher>Gallimard</dc:publisher>
    <dc:date>1972</dc:date>
    <dc:identifier>2-07-036002-4</dc:identifier>
    <dc:language>fr</dc:language>
    <dc:subject>Algeria -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:4</dc:identifier>
    <dc:title>Things fall apart</dc:title>
    <dc:creator>Achebe, Chinua, 1930-2013</dc:creator>
    <dc:publisher>Anchor Books</dc:publisher>
    <dc:date>1994</dc:date>
    <dc:identifier>urn:isbn:0385474547</dc:identifier>
    <dc:language>en</dc:language>
    <dc:subject>Igbo (African people) -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:5</dc:identifier>
    <dc:title>Season of migration to the north</dc:title>
    <dc:creator>Salih, Tayeb, 1929-2009</dc:creator>
    <dc:contributor>Johnson-Davies, Denys (translator)</dc:contributor>
    <dc:publisher>Heinemann</dc:publisher>
    <dc:date>1969</dc:date>
    <dc:language>en</dc:language>
    <dc:subject>Sudan -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:6</dc:identifier>
    <dc:title>Cien años de soledad</dc:title>
    <dc:creator>García Márquez, Gabriel, 1927-2014</dc:creator>
    <dc:publisher>Editorial Sudamericana</dc:publisher>
    <dc:date>1967</dc:date>
    <dc:language>es</dc:language>
    <dc:subject>Families -- Colombia -- Fiction</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:7</dc:identifier>
    <dc:title>On the origin of species by means of natural selection</dc:title>
    <dc:creator>Darwin, Charles, 1809-1882</dc:creator>
    <dc:publisher>John Murray</dc:publisher>
    <dc:date>1859</dc:date>
    <dc:language>en</dc:language>
    <dc:subject>Natural selection</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
  <oai_dc:dc>
    <dc:identifier>harbour:8</dc:identifier>
    <dc:title>Silent spring</dc:title>
    <dc:creator>Carson, Rachel, 1907-1964</dc:creator>
    <dc:publisher>Houghton Mifflin</dc:publisher>
    <dc:date>1962</dc:date>
    <dc:language>en</dc:language>
    <dc:subject>Pesticides -- Environmental aspects</dc:subject>
    <dc:type>Book</dc:type>
  </oai_dc:dc>
</records>
