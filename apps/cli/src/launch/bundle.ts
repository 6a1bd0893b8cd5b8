/** The whole command. Only the side that is started is initialised. */
export const start = {
  main: (): Promise<unknown> => import("../main.js"),
  worker: (): Promise<unknown> => import("../worker.js"),
};
