// Divides a query into pieces for colouring and completion. It never fails: the server is the judge of syntax.

export const KEYWORDS = `SELECT DISTINCT REDUCED CONSTRUCT DESCRIBE ASK WHERE FROM NAMED PREFIX BASE OPTIONAL UNION MINUS
  GRAPH SERVICE SILENT LATERAL FILTER BIND VALUES UNDEF AS NOT EXISTS IN GROUP ORDER BY HAVING ASC DESC LIMIT OFFSET COUNT
  SUM AVG MIN MAX SAMPLE GROUP_CONCAT SEPARATOR STR LANG LANGMATCHES DATATYPE BOUND IRI URI BNODE RAND ABS CEIL FLOOR ROUND
  CONCAT STRLEN UCASE LCASE ENCODE_FOR_URI CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER SUBSTR REPLACE REGEX YEAR MONTH DAY
  HOURS MINUTES SECONDS TIMEZONE TZ NOW UUID STRUUID MD5 SHA1 SHA256 SHA384 SHA512 COALESCE IF STRLANG STRDT SAMETERM ISIRI
  ISURI ISBLANK ISLITERAL ISNUMERIC TRUE FALSE`.split(/\s+/);

const LETTER = String.raw`[\p{L}\p{M}\p{N}_]`;
const NAME = String.raw`(?:${LETTER}|-|\.(?=${LETTER}))*`;
const KINDS = {
  comment: "#.*",
  string: String.raw`"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?`,
  iri: String.raw`<[^\s<>"{}|^]*>`,
  variable: `[?$]${LETTER}*`,
  term: String.raw`(?:\p{L}${NAME})?:${NAME}`,
  number: String.raw`\d+(?:\.\d+)?(?:[eE][-+]?\d+)?(?!${LETTER})`,
  word: `${LETTER}+`,
};
const TOKEN = new RegExp(Object.entries(KINDS).map(([kind, pattern]) => `(?<${kind}>${pattern})`).join("|"), "gu");
const RESERVED = new Set(KEYWORDS);

/** Each token's kind, text, start and end. Spaces and punctuation are left out. */
export function tokenize(query) {
  return [...query.matchAll(TOKEN)].map((found) => {
    const text = found[0];
    const kind = Object.keys(KINDS).find((each) => found.groups[each] !== undefined);
    const reserved = kind === "word" && (text === "a" || RESERVED.has(text.toUpperCase()));
    return { kind: reserved ? "keyword" : kind, text, start: found.index, end: found.index + text.length };
  });
}
