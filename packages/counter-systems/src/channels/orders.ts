import { dickson, higman, type Order } from "../wqo/index.js";

/** Channel contents, each a subword of its counterpart. Messages must be equal by `===`. */
export function subwords<Letter>(): Order<readonly (readonly Letter[])[]> {
  return dickson(higman<Letter>({ leq: (a, b) => a === b }));
}
