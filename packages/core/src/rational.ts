import { gcd } from "./integers.js";

/** An exact rational number, always in lowest terms with a positive denominator. */
export class Rational {
  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const [top, bottom] = [BigInt(numerator), BigInt(denominator)];
    if (bottom === 0n) throw new RangeError("the denominator must not be zero");
    const divisor = bottom < 0n ? -gcd(top, bottom) : gcd(top, bottom);
    return new Rational(top / divisor, bottom / divisor);
  }

  /** Reads `7`, `-2/3`, `0.95` or `1e-3`. Any other text gives `undefined`. */
  static parse(text: string): Rational | undefined {
    const fraction = /^([+-]?\d+)\/(\d+)$/.exec(text);
    if (fraction !== null) {
      const denominator = BigInt(fraction[2]);
      return denominator === 0n ? undefined : Rational.of(BigInt(fraction[1]), denominator);
    }
    const decimal = /^([+-]?\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,3}))?$/.exec(text);
    if (decimal === null) return undefined;
    const [, whole, digits = "", exponent = "0"] = decimal;
    const shift = BigInt(Number(exponent) - digits.length);
    const scaled = BigInt(whole + digits);
    return shift < 0n ? Rational.of(scaled, 10n ** -shift) : Rational.of(scaled * 10n ** shift);
  }

  get isInteger(): boolean {
    return this.denominator === 1n;
  }

  plus(other: Rational): Rational {
    if (this.isInteger && other.isInteger)
      return new Rational(this.numerator + other.numerator, 1n);
    return Rational.of(
      this.numerator * other.denominator + other.numerator * this.denominator,
      this.denominator * other.denominator,
    );
  }

  minus(other: Rational): Rational {
    return this.plus(new Rational(-other.numerator, other.denominator));
  }

  times(other: Rational): Rational {
    if (this.isInteger && other.isInteger)
      return new Rational(this.numerator * other.numerator, 1n);
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  dividedBy(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  floor(): bigint {
    const quotient = this.numerator / this.denominator;
    return this.numerator < 0n && !this.isInteger ? quotient - 1n : quotient;
  }

  /** -1, 0 or 1. */
  compare(other: Rational): number {
    const isAlike = this.denominator === other.denominator;
    const left = isAlike ? this.numerator : this.numerator * other.denominator;
    const right = isAlike ? other.numerator : other.numerator * this.denominator;
    return left < right ? -1 : left > right ? 1 : 0;
  }

  toString(): string {
    return this.isInteger ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}
