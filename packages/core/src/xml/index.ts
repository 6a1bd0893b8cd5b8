export { parseXml, rootElementName, XmlElement } from "./read.js";
export { element, type XmlNode, writeXml } from "./write.js";
