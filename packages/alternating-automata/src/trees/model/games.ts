import type { Meter } from "@myriad/core";

/** Player 0 wins an endless play if its highest recurring rank is even. Who cannot move, loses. */
export interface Game {
  readonly owners: readonly number[];
  readonly ranks: readonly number[];
  readonly moves: readonly (readonly number[])[];
}

/** The positions from which player 0 wins, by Zielonka's algorithm. */
export function winningPositions({ owners, ranks, moves }: Game, meter: Meter): Set<number> {
  const sources = moves.map((): number[] => []);
  moves.forEach((targets, from) => targets.forEach((to) => sources[to].push(from)));
  /** Takes out of `arena` all positions from which a player can force a visit to the goals. */
  const attract = (arena: Set<number>, player: number, goals: readonly number[]): Set<number> => {
    const forced = new Set(goals);
    const escapes = new Map<number, number>();
    for (const goal of forced) {
      meter.tick(1 + (sources[goal].length >> 2));
      for (const from of sources[goal].filter((one) => arena.has(one) && !forced.has(one))) {
        const left =
          owners[from] === player
            ? 0
            : (escapes.get(from) ?? moves[from].filter((to) => arena.has(to)).length) - 1;
        if (left === 0) forced.add(from);
        else escapes.set(from, left);
      }
    }
    for (const position of forced) arena.delete(position);
    return forced;
  };
  const solve = (arena: Set<number>): number[][] => {
    const won: number[][] = [[], []];
    while (arena.size > 0) {
      const top = [...arena].reduce((most, at) => Math.max(most, ranks[at]), 0);
      const [player, rest] = [top % 2, new Set(arena)];
      meter.tick(1 + (arena.size >> 2));
      attract(
        rest,
        player,
        [...arena].filter((at) => ranks[at] === top),
      );
      const lost = solve(rest)[1 - player];
      const winner = lost.length === 0 ? player : 1 - player;
      for (const at of attract(arena, winner, lost.length === 0 ? [...arena] : lost))
        won[winner].push(at);
    }
    return won;
  };
  const arena = new Set(moves.keys());
  const [surely] = [0, 1].map((player) =>
    attract(
      arena,
      player,
      [...arena].filter((at) => moves[at].length === 0 && owners[at] !== player),
    ),
  );
  for (const at of solve(arena)[0]) surely.add(at);
  return surely;
}
