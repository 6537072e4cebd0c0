"""Language codes. The catalogue keeps MARC's, which are ISO 639-2's bibliographic ones."""

import re

# Each MARC code, with the ISO 639-1, ISO 639-2/T and withdrawn codes that mean the same.
_SAME = """aar:aa abk:ab afr:af aka:ak alb:sq:sqi amh:am ara:ar arg:an arm:hy:hye asm:as ava:av ave:ae aym:ay aze:az
    bak:ba bam:bm baq:eu:eus bel:be ben:bn bih:bh bis:bi bos:bs bre:br bul:bg bur:my:mya cat:ca cha:ch che:ce
    chi:zh:zho chu:cu chv:cv cor:kw cos:co cre:cr cze:cs:ces dan:da div:dv dut:nl:nld dzo:dz eng:en epo:eo:esp est:et
    ewe:ee fao:fo fij:fj fin:fi fre:fr:fra fry:fy ful:ff geo:ka:kat ger:de:deu gla:gd gle:ga glg:gl glv:gv gre:el:ell
    grn:gn guj:gu hat:ht hau:ha heb:he:iw her:hz hin:hi hmo:ho hrv:hr:scr hun:hu ibo:ig ice:is:isl ido:io iii:ii
    iku:iu ile:ie ina:ia ind:id ipk:ik ita:it jav:jv jpn:ja:jap kal:kl kan:kn kas:ks kau:kr kaz:kk khm:km kik:ki
    kin:rw kir:ky kom:kv kon:kg kor:ko kua:kj kur:ku lao:lo lat:la lav:lv lim:li lin:ln lit:lt ltz:lb lub:lu lug:lg
    mac:mk:mkd mah:mh mal:ml mao:mi:mri mar:mr may:ms:msa mlg:mg mlt:mt mon:mn nau:na nav:nv nbl:nr nde:nd ndo:ng
    nep:ne nno:nn nob:nb nor:no nya:ny oci:oc oji:oj ori:or orm:om oss:os pan:pa per:fa:fas pli:pi pol:pl por:pt
    pus:ps que:qu roh:rm rum:ro:ron:mol run:rn rus:ru sag:sg san:sa sin:si slo:sk:slk slv:sl sme:se smo:sm sna:sn
    snd:sd som:so sot:st spa:es srd:sc srp:sr:scc ssw:ss sun:su swa:sw swe:sv tah:ty tam:ta tat:tt tel:te tgk:tg
    tgl:tl tha:th tib:bo:bod tir:ti ton:to tsn:tn tso:ts tuk:tk tur:tr twi:tw uig:ug ukr:uk urd:ur uzb:uz ven:ve
    vie:vi vol:vo wel:cy:cym wln:wa wol:wo xho:xh yid:yi yor:yo zha:za zul:zu"""
_MARC = {other: codes[:3] for codes in _SAME.split() for other in codes.split(":")[1:]}
_CODE = re.compile(
    r"(?:https?://(?:id\.loc\.gov/vocabulary/(?:languages|iso639-[125])|(?:www\.)?lexvo\.org/id/iso639-[1-5]"
    r"|publications\.europa\.eu/resource/authority/language)/)?([a-z]{2,3})(?:-[a-z0-9]{2,8})*"
)


def marc_language(written: str) -> str | None:
    """ "fre" for "fr", "fra", "fr-CA", or the IRI of one at the Library of Congress or Lexvo. None for no code."""
    found = _CODE.fullmatch(written.strip().lower())
    return _MARC.get(found[1], found[1] if len(found[1]) == 3 else None) if found else None
