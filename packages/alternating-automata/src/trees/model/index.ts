export type {
  Extent,
  Listing,
  NoDocumentClaim,
  NoTreeClaim,
  Specimen,
  TreeBehaviour,
  TreeClaim,
  TreeEmptinessClaim,
  TreeEvidence,
  TreeMembershipClaim,
  XmlBehaviour,
} from "./claims.js";
export type { Branch, GainyTreeAutomaton, GainyTreeStep } from "./gainy.js";
export { configurationsOf } from "./listing.js";
export { acceptsSpecimen, isMember, refutes, specimenFor } from "./membership.js";
export { Shelf } from "./shelf.js";
export { type Configuration, TreeSpace } from "./space.js";
export { taskOf } from "./task.js";
