import { InputError } from "@myriad/core";

/** Stands for bytes that are not valid. No valid text has half a surrogate pair. */
export const DAMAGE = "\uDFFF";

const HINT = "save the log as UTF-8, or name its encoding";

function detect([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "utf-32";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Decodes bytes piece by piece, and turns every kind of line end into "\n". */
export class StreamDecoder {
  /** Whether any bytes so far were not valid. */
  damaged = false;
  private decoder: InstanceType<typeof TextDecoder> | undefined;
  private held = new Uint8Array(0);
  private afterReturn = false;

  constructor(
    private readonly file?: string,
    private readonly encoding?: string,
  ) {}

  decode(piece: Uint8Array, last: boolean): string {
    let bytes = piece;
    if (this.held.length > 0) {
      bytes = new Uint8Array(this.held.length + piece.length);
      bytes.set(this.held);
      bytes.set(piece, this.held.length);
    }
    const undecided = this.decoder === undefined && bytes.length < 4 && !last;
    const decoder = undecided ? undefined : (this.decoder ??= this.decoderFor(bytes));
    // Whole UTF-8 characters decode several times faster than a stream does.
    const isUtf8 = decoder?.encoding === "utf-8";
    let end = undecided ? 0 : bytes.length;
    if (isUtf8 && !last) {
      const lead = [1, 2, 3].find((back) => bytes[end - back] >= 0xc0);
      if (lead !== undefined && bytes[end - 1] >= 0x80) end -= lead;
    }
    this.held = Uint8Array.from(bytes.subarray(end));
    if (decoder === undefined) return "";
    const whole = bytes.subarray(0, end);
    let text = isUtf8 ? decoder.decode(whole) : decoder.decode(whole, { stream: !last });
    if (text.includes("\uFFFD") && !(isUtf8 && isValidUtf8(whole))) {
      this.damaged = true;
      text = text.replaceAll("\uFFFD", DAMAGE);
    }
    return this.withNewlines(text);
  }

  private decoderFor(bytes: Uint8Array): InstanceType<typeof TextDecoder> {
    const encoding = this.encoding ?? detect(bytes);
    try {
      return new TextDecoder(encoding, { ignoreBOM: true });
    } catch {
      throw new InputError(`this is not text, or in the unsupported ${encoding}`, this.file, HINT);
    }
  }

  private withNewlines(text: string): string {
    if (text === "" || (!this.afterReturn && !text.includes("\r"))) return text;
    const rest = this.afterReturn ? text.replace(/^\r*\n|^\r+$/, "") : text;
    this.afterReturn = text.endsWith("\r");
    return rest.replace(/\r+\n?/g, "\n");
  }
}

function isValidUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
