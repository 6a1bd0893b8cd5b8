const START = String.raw`A-Za-z_\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u2070-\u218F\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\u{10000}-\u{EFFFF}\u200C-\u200D`;
const REST = String.raw`\u0300-\u036F${START}\-.0-9\u00B7\u203F\u2040`;

/** Patterns from the XML recommendation, for expressions with the flag `u`. */
export const LOCAL_NAME = `[${START}][${REST}]*`;
export const NAME = `[:${START}][${REST}:]*`;
export const NAME_TOKEN = `[${REST}:]+`;
