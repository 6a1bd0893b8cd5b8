// Puts one claim to every procedure that applies, the certificate checker, the oracle and a restatement.
import { seededDice } from "./dice.js";
import { restate, sourceOf } from "./restatements.js";

/** Most claims take a millisecond. Searches for undecidable ones would use all they are given. */
const WORK = { first: 400_000, further: 20_000, evidence: 4_000_000 };
const SECONDS = 3;

export class Disagreement extends Error {
  constructor(kind, detail, ...sources) {
    super(`${kind}: ${detail}`);
    Object.assign(this, { kind, sources });
  }
}

export class Examiner {
  /** @param product The exports of `@myriad/checker` and `@myriad/core`. */
  constructor(product, tally) {
    Object.assign(this, { product, tally });
  }

  /** A budget counted in work ends at the same point on every machine. */
  meter(limit) {
    const { Meter, BudgetExhausted } = this.product;
    const meter = new Meter({ seconds: SECONDS });
    const tick = meter.tick.bind(meter);
    meter.tick = (work) => {
      tick(work);
      if (meter.work > limit) throw new BudgetExhausted("time", "out of work");
    };
    return meter;
  }

  open({ text, files }) {
    const read = (name) => ({ name, text: files[name] });
    return new this.product.Document({ name: "claim.myr", text }, { read });
  }

  /** `undefined` if the budget runs out. */
  async within(limit, action) {
    try {
      return await action(this.meter(limit));
    } catch (error) {
      if (this.product.asExhaustion(error) === undefined) throw error;
      return undefined;
    }
  }

  async certify(problem, answer, source) {
    if (answer.evidence === undefined) return;
    // As it would come from an evidence file.
    const stored = JSON.parse(JSON.stringify(answer));
    const found = await this.within(WORK.evidence, (meter) => problem.certify(stored, meter));
    if (found?.accepted) this.tally.count("certified");
    else if (found && found.exhausted === undefined)
      throw new Disagreement("evidence", `${answer.method}: ${found.reason}`, source);
  }

  /** The answers of all routes that reach one. */
  async answers(problem, source) {
    const answers = [];
    for (const route of problem.routes.filter((row) => row.applies(problem.input))) {
      const limit = answers.length === 0 ? WORK.first : WORK.further;
      const answer = await this.within(limit, (meter) => route.solve(problem.input, meter));
      if (answer === undefined || answer.verdict === "unknown") {
        const reason = answer?.reason.replace(/\d+/g, "N") ?? "out of work";
        if (answers.length === 0) this.tally.count("open", `${route.method}: ${reason}`);
        continue;
      }
      this.tally.count("rows", route.method);
      await this.certify(problem, answer, source);
      answers.push({ ...answer, value: problem.value(answer) });
    }
    const said = answers.map(({ verdict, value }) => `${verdict} ${value ?? ""}`);
    if (new Set(said).size > 1) {
      const detail = answers.map(({ method }, at) => `${method} ${said[at]}`).join(", ");
      throw new Disagreement("procedures", detail, source);
    }
    if (answers.length > 1) this.tally.count("rivalled");
    return answers;
  }

  /** @returns `refusal` if the file is bad input, as a mix of models that no area takes may be. */
  async decide(source) {
    try {
      const [{ task }] = this.open(source).checks;
      const problems = await this.within(WORK.first, (meter) =>
        task.problems.map((pose) => pose(meter)),
      );
      const findings = [];
      for (const problem of problems ?? []) findings.push((await this.answers(problem, source))[0]);
      if (!problems || findings.includes(undefined)) return { verdict: "unknown" };
      const conclusion = await this.within(WORK.first, (meter) => task.conclude(findings, meter));
      const method = findings[0]?.method;
      return {
        verdict: conclusion?.verdict ?? "unknown",
        method,
        witness: problems[0]?.trace(findings[0]),
      };
    } catch (error) {
      if (error instanceof Disagreement) throw error;
      if (error instanceof this.product.InputError) return { refusal: error.diagnostic.message };
      throw new Disagreement("crash", error.stack, source);
    }
  }

  async write(source, model, format) {
    try {
      return await this.within(WORK.first, (budget) =>
        this.open(source).render(format, { model, budget }),
      );
    } catch (error) {
      if (error instanceof this.product.InputError) return undefined;
      throw new Disagreement("crash", `writing ${model} as ${format}: ${error.stack}`, source);
    }
  }

  askOracle(claim, { verdict, method, witness }, source) {
    if (claim.truth !== undefined) this.tally.count("oracle");
    if (claim.truth === (verdict !== "holds"))
      throw new Disagreement("oracle", `${method} says that it ${verdict}`, source);
    const isWitness = witness?.word === undefined ? undefined : claim.isWitness?.(witness.word);
    if (isWitness) this.tally.count("witnesses");
    if (isWitness === false)
      throw new Disagreement("witness", `${method} gives ${witness.word}`, source);
  }

  async askAgain(claim, { verdict, method }, source) {
    const write = (model, format) => this.write(source, model, format);
    const implied = verdict === "holds" ? (claim.implied ?? []) : [];
    const others = [
      await restate(claim, seededDice(source.text), write),
      ...implied.map((text) => ({ kind: "implied", source: sourceOf({ ...claim, text }) })),
    ];
    for (const other of others.filter(Boolean)) {
      const again = await this.decide(other.source);
      if (again.refusal && /^(reordered|renamed|converted)$/.test(other.kind))
        throw new Disagreement(other.kind, `refused: ${again.refusal}`, source, other.source);
      if (again.refusal || again.verdict === "unknown") continue;
      this.tally.count("restated", other.kind);
      if (again.verdict === verdict) continue;
      const detail = `${method} says that it ${verdict}, and ${again.method} that it ${again.verdict}`;
      throw new Disagreement(other.kind, detail, source, other.source);
    }
  }

  /** @throws Disagreement */
  async examine(claim) {
    const source = sourceOf(claim);
    const result = await this.decide(source);
    if (result.refusal) return this.tally.count("refused", result.refusal);
    this.tally.count("claims", result.verdict);
    if (result.verdict === "unknown") return;
    this.askOracle(claim, result, source);
    await this.askAgain(claim, result, source);
  }
}
