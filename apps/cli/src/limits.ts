export interface Limits {
  readonly seconds: number;
  readonly megabytes: number;
  /** Set on the main thread, which leaves longer input to a worker. */
  readonly characters?: number;
}
