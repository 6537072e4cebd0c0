<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m001</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="010" ind1=" " ind2=" "><subfield code="a">0-14-143951-3</subfield></datafield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d2003    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="0" ind2=" "><subfield code="a">eng</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Pride and prejudice</subfield><subfield code="f">Jane Austen</subfield></datafield>
    <datafield tag="210" ind1=" " ind2=" "><subfield code="a">London</subfield><subfield code="c">Penguin Books</subfield><subfield code="d">2003</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">XLII-435 p.</subfield><subfield code="d">20 cm</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">Austen</subfield><subfield code="b">Jane</subfield><subfield code="f">1775-1817</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Magasin</subfield><subfield code="k">823 AUS</subfield></datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m002</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d2007    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="1" ind2=" "><subfield code="a">fre</subfield><subfield code="c">eng</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Orgueil et préjugés</subfield><subfield code="f">Jane Austen</subfield><subfield code="g">traduction de Pierre Goubert</subfield></datafield>
    <datafield tag="214" ind1=" " ind2="0"><subfield code="a">Paris</subfield><subfield code="c">Gallimard</subfield><subfield code="d">2007</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">471 p.</subfield><subfield code="d">18 cm</subfield></datafield>
    <datafield tag="500" ind1="1" ind2="0"><subfield code="a">Pride and prejudice</subfield><subfield code="m">français</subfield></datafield>
    <datafield tag="606" ind1=" " ind2=" "><subfield code="a">Sœurs</subfield><subfield code="2">rameau</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">Austen</subfield><subfield code="b">Jane</subfield><subfield code="f">1775-1817</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="702" ind1=" " ind2="1"><subfield code="a">Goubert</subfield><subfield code="b">Pierre</subfield><subfield code="4">730</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Libre accès</subfield><subfield code="k">R AUS</subfield></datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m003</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="010" ind1=" " ind2=" "><subfield code="a">2-07-036002-4</subfield></datafield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d1972    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="0" ind2=" "><subfield code="a">fre</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">L'étranger</subfield><subfield code="f">Albert Camus</subfield></datafield>
    <datafield tag="210" ind1=" " ind2=" "><subfield code="a">Paris</subfield><subfield code="c">Gallimard</subfield><subfield code="d">1972</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">185 p.</subfield><subfield code="d">18 cm</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">Camus</subfield><subfield code="b">Albert</subfield><subfield code="f">1913-1960</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Libre accès</subfield><subfield code="k">R CAM</subfield></datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m004</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="010" ind1=" " ind2=" "><subfield code="a">2-07-040850-7</subfield></datafield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d1999    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="0" ind2=" "><subfield code="a">fre</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Le petit prince</subfield><subfield code="f">Antoine de Saint-Exupéry</subfield></datafield>
    <datafield tag="210" ind1=" " ind2=" "><subfield code="a">Paris</subfield><subfield code="c">Gallimard</subfield><subfield code="d">1999</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">97 p.</subfield><subfield code="c">ill. en coul.</subfield><subfield code="d">18 cm</subfield></datafield>
    <datafield tag="606" ind1=" " ind2=" "><subfield code="a">Amitié</subfield><subfield code="2">rameau</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">Saint-Exupéry</subfield><subfield code="b">Antoine de</subfield><subfield code="f">1900-1944</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Jeunesse</subfield><subfield code="k">J SAI</subfield></datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m005</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d1969    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="0" ind2=" "><subfield code="a">ara</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">موسم الهجرة إلى الشمال</subfield><subfield code="f">الطيب صالح</subfield></datafield>
    <datafield tag="210" ind1=" " ind2=" "><subfield code="a">بيروت</subfield><subfield code="c">دار العودة</subfield><subfield code="d">1969</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">171 p.</subfield><subfield code="d">20 cm</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">صالح</subfield><subfield code="b">الطيب</subfield><subfield code="f">1929-2009</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Fonds arabe</subfield><subfield code="k">892.7 SAL</subfield></datafield>
  </record>
  <record>
    <leader>00000nam0 2200000   450 </leader>
    <controlfield tag="001">m006</controlfield>
    <controlfield tag="005">20260106100000.0</controlfield>
    <datafield tag="010" ind1=" " ind2=" "><subfield code="a">0-13-110163-3</subfield></datafield>
    <datafield tag="100" ind1=" " ind2=" "><subfield code="a">20260106d1978    m  y0frey50      ba</subfield></datafield>
    <datafield tag="101" ind1="0" ind2=" "><subfield code="a">eng</subfield></datafield>
    <datafield tag="183" ind1=" " ind2=" "><subfield code="a">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">The C programming language</subfield><subfield code="f">Brian W. Kernighan, Dennis M. Ritchie</subfield></datafield>
    <datafield tag="210" ind1=" " ind2=" "><subfield code="a">Englewood Cliffs, N.J.</subfield><subfield code="c">Prentice Hall</subfield><subfield code="d">1978</subfield></datafield>
    <datafield tag="215" ind1=" " ind2=" "><subfield code="a">X-228 p.</subfield><subfield code="d">23 cm</subfield></datafield>
    <datafield tag="606" ind1=" " ind2=" "><subfield code="a">C (langage de programmation)</subfield><subfield code="2">rameau</subfield></datafield>
    <datafield tag="700" ind1=" " ind2="1"><subfield code="a">Kernighan</subfield><subfield code="b">Brian W.</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="701" ind1=" " ind2="1"><subfield code="a">Ritchie</subfield><subfield code="b">Dennis M.</subfield><subfield code="4">070</subfield></datafield>
    <datafield tag="995" ind1=" " ind2=" "><subfield code="b">Montclair</subfield><subfield code="e">Magasin</subfield><subfield code="k">005.133 KER</subfield></datafield>
  </record>
</collection>
