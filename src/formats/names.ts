// Character classes for regular expressions with the `u` flag. Turtle, SPARQL and XML share them.

/** `PN_CHARS_BASE` (Turtle 1.1, 6.5). */
export const NAME_START_CHARS = String.raw`A-Za-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFEFE\uFF00-\uFFFD\u{10000}-\u{EFFFF}`;

/** `PN_CHARS` without the hyphen. */
export const NAME_CHARS = String.raw`${NAME_START_CHARS}0-9_\u00B7\u0300-\u036F\u203F\u2040`;
