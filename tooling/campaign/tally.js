/** Counts by topic and key. */
export class Tally {
  topics = {};

  count(topic, key = "", amount = 1) {
    const counts = (this.topics[topic] ??= {});
    counts[key] = (counts[key] ?? 0) + amount;
  }

  add(other) {
    for (const topic of Object.keys(other.topics))
      for (const [key, amount] of other.entries(topic)) this.count(topic, key, amount);
  }

  /** The most frequent first. */
  entries(topic) {
    return Object.entries(this.topics[topic] ?? {}).sort((one, other) => other[1] - one[1]);
  }

  total(topic) {
    return this.entries(topic).reduce((sum, [, amount]) => sum + amount, 0);
  }
}
