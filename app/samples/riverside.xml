<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r001</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s2003    enk           000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">9780141439518</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Austen, Jane,</subfield><subfield code="d">1775-1817,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Pride and prejudice /</subfield><subfield code="c">Jane Austen ; edited by Vivien Jones.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">London :</subfield><subfield code="b">Penguin Books,</subfield><subfield code="c">2003.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">xlii, 435 pages ;</subfield><subfield code="c">20 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="490" ind1="1" ind2=" "><subfield code="a">Penguin classics</subfield></datafield>
    <datafield tag="541" ind1=" " ind2=" "><subfield code="a">A donor's name, which the public view keeps out.</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Courtship</subfield><subfield code="z">England</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Sisters</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Jones, Vivien,</subfield><subfield code="d">1952-</subfield><subfield code="e">editor.</subfield></datafield>
    <datafield tag="830" ind1=" " ind2="0"><subfield code="a">Penguin classics.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Main stacks</subfield><subfield code="h">PR4034 .P7 2003</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r002</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s2008    enk           000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">9780199535569</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Austen, Jane,</subfield><subfield code="d">1775-1817,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Pride and prejudice /</subfield><subfield code="c">Jane Austen ; edited by James Kinsley.</subfield></datafield>
    <datafield tag="250" ind1=" " ind2=" "><subfield code="a">New edition.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Oxford :</subfield><subfield code="b">Oxford University Press,</subfield><subfield code="c">2008.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">xlvi, 333 pages ;</subfield><subfield code="c">20 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Courtship</subfield><subfield code="z">England</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Kinsley, James,</subfield><subfield code="e">editor.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Main stacks</subfield><subfield code="h">PR4034 .P7 2008</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r003</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s1972    fr            000 0 fre d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">2070360024</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Camus, Albert,</subfield><subfield code="d">1913-1960,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="2"><subfield code="a">L'étranger /</subfield><subfield code="c">Albert Camus.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Paris :</subfield><subfield code="b">Gallimard,</subfield><subfield code="c">1972.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">185 pages ;</subfield><subfield code="c">18 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Murder</subfield><subfield code="z">Algeria</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Main stacks</subfield><subfield code="h">PQ2605.A3734 E8 1972</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r004</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s1989    nyu           000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0679720200</subfield></datafield>
    <datafield tag="041" ind1="1" ind2=" "><subfield code="a">eng</subfield><subfield code="h">fre</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Camus, Albert,</subfield><subfield code="d">1913-1960,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="240" ind1="1" ind2="0"><subfield code="a">Étranger.</subfield><subfield code="l">English</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="4"><subfield code="a">The stranger /</subfield><subfield code="c">Albert Camus ; translated by Matthew Ward.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">New York :</subfield><subfield code="b">Vintage International,</subfield><subfield code="c">1989.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">123 pages ;</subfield><subfield code="c">21 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Murder</subfield><subfield code="z">Algeria</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Ward, Matthew,</subfield><subfield code="e">translator.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Main stacks</subfield><subfield code="h">PQ2605.A3734 E813 1989</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r005</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s2006    ua            000 0 ara d</controlfield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="6">880-01</subfield><subfield code="a">Maḥfūẓ, Najīb,</subfield><subfield code="d">1911-2006,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="6">880-02</subfield><subfield code="a">Bayna al-qaṣrayn /</subfield><subfield code="c">Najīb Maḥfūẓ.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="6">880-03</subfield><subfield code="a">al-Qāhirah :</subfield><subfield code="b">Dār al-Shurūq,</subfield><subfield code="c">2006.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">583 pages ;</subfield><subfield code="c">20 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Families</subfield><subfield code="z">Egypt</subfield><subfield code="z">Cairo</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Middle East collection</subfield><subfield code="h">PJ7846.A46 B3 2006</subfield></datafield>
    <datafield tag="880" ind1="1" ind2=" "><subfield code="6">100-01/(3/r</subfield><subfield code="a">محفوظ، نجيب،</subfield><subfield code="d">1911-2006.</subfield></datafield>
    <datafield tag="880" ind1="1" ind2="0"><subfield code="6">245-02/(3/r</subfield><subfield code="a">بين القصرين /</subfield><subfield code="c">نجيب محفوظ.</subfield></datafield>
    <datafield tag="880" ind1=" " ind2="1"><subfield code="6">264-03/(3/r</subfield><subfield code="a">القاهرة :</subfield><subfield code="b">دار الشروق،</subfield><subfield code="c">2006.</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r006</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s1990    nyu           000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0385264666</subfield></datafield>
    <datafield tag="041" ind1="1" ind2=" "><subfield code="a">eng</subfield><subfield code="h">ara</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Maḥfūẓ, Najīb,</subfield><subfield code="d">1911-2006,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="240" ind1="1" ind2="0"><subfield code="a">Bayna al-qaṣrayn.</subfield><subfield code="l">English</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Palace walk /</subfield><subfield code="c">Naguib Mahfouz ; translated by William Maynard Hutchins and Olive E. Kenny.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">New York :</subfield><subfield code="b">Doubleday,</subfield><subfield code="c">1990.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">498 pages ;</subfield><subfield code="c">24 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Families</subfield><subfield code="z">Egypt</subfield><subfield code="z">Cairo</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Hutchins, William M.,</subfield><subfield code="e">translator.</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Kenny, Olive E.,</subfield><subfield code="e">translator.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Main stacks</subfield><subfield code="h">PJ7846.A46 B313 1990</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r007</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s1969    le            000 0 ara d</controlfield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Ṣāliḥ, al-Ṭayyib,</subfield><subfield code="d">1929-2009,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Mawsim al-hijrah ilá al-shamāl /</subfield><subfield code="c">al-Ṭayyib Ṣāliḥ.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Bayrūt :</subfield><subfield code="b">Dār al-ʻAwdah,</subfield><subfield code="c">1969.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">171 pages ;</subfield><subfield code="c">20 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="651" ind1=" " ind2="0"><subfield code="a">Sudan</subfield><subfield code="v">Fiction.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Middle East collection</subfield><subfield code="h">PJ7862.A564 M3 1969</subfield></datafield>
  </record>
  <record>
    <leader>00000nam a2200000 i 4500</leader>
    <controlfield tag="001">r008</controlfield>
    <controlfield tag="005">20260105090000.0</controlfield>
    <controlfield tag="008">260105s1988    nju           000 0 eng d</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0131103628</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Kernighan, Brian W.,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="4"><subfield code="a">The C programming language /</subfield><subfield code="c">Brian W. Kernighan, Dennis M. Ritchie.</subfield></datafield>
    <datafield tag="250" ind1=" " ind2=" "><subfield code="a">Second edition.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Englewood Cliffs, N.J. :</subfield><subfield code="b">Prentice Hall,</subfield><subfield code="c">1988.</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">xii, 272 pages ;</subfield><subfield code="c">24 cm</subfield></datafield>
    <datafield tag="338" ind1=" " ind2=" "><subfield code="a">volume</subfield><subfield code="b">nc</subfield><subfield code="2">rdacarrier</subfield></datafield>
    <datafield tag="650" ind1=" " ind2="0"><subfield code="a">C (Computer program language)</subfield></datafield>
    <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Ritchie, Dennis M.,</subfield><subfield code="e">author.</subfield></datafield>
    <datafield tag="852" ind1=" " ind2=" "><subfield code="b">Science</subfield><subfield code="h">QA76.73.C15 K47 1988</subfield></datafield>
  </record>
</collection>
