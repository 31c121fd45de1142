// The contents of character classes, for XPath's regular expressions and for JavaScript's with the `u` flag.

/** `PN_CHARS_BASE` (Turtle 1.1, 6.5), without its invisible characters. */
export const NAME_START_CHARS =
  "A-Za-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFEFE\uFF00-\uFFFD\u{10000}-\u{EFFFF}";

/** `PN_CHARS`, without those and the hyphen. */
export const NAME_CHARS = `${NAME_START_CHARS}0-9_\u00B7\u0300-\u036F\u203F\u2040`;

const INVISIBLE = "\u200C\u200D\uFEFF";

/** XML's names without a colon. */
export const NC_NAME = { start: `${NAME_START_CHARS}${INVISIBLE}_`, rest: `${NAME_CHARS}${INVISIBLE}.\\-` };

export const XML_NAME = { start: `${NC_NAME.start}:`, rest: `${NC_NAME.rest}:` };
