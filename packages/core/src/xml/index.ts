export type { XmlElement } from "./element.js";
export { parseXml, rootElementName } from "./read.js";
export { element, type XmlNode, writeXml } from "./write.js";
