import type { Atom, Medium, MessageSystem } from "@myriad/underapproximation/messages/model";
import type { Model } from "../../problem.js";
import type { ChannelModel, SystemModel } from "../channels/model.js";
import type { GraphsModel } from "../concurrency/model.js";

/** A `system` with a capacity, a stack between two processes, or losses beside a stack or bag. */
export interface MessageModel extends Model {
  readonly kind: "messages";
  readonly passing: MessageSystem;
}

/** An `architecture` or `behaviour` with such channels, or with any lossy one. */
export interface ChartsModel extends Omit<GraphsModel, "kind"> {
  readonly kind: "charts";
  readonly architecture: Medium;
  atom(): Atom & { kind: "architecture" | "behaviour" };
}

export function messageSystemOf(model: { readonly kind: string }): MessageSystem | undefined {
  if (model.kind !== "system") return (model as Partial<ChannelModel>).passing;
  const { concurrent } = model as SystemModel;
  return concurrent.bottoms ? undefined : concurrent;
}
