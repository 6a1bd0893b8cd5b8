import { InputError } from "@myriad/core";
import { DAMAGE, StreamDecoder } from "./decoder.js";
import { fallbackLayout, layoutShownBy, refuseHeader } from "./layout.js";
import { atLine, BadLine, type LogOptions, type LogRecord, type RecordParser } from "./record.js";
import { OpenQuote } from "./table.js";

export interface LogHandlers {
  /** It may throw an `InputError` to call the record's line bad. */
  onRecord(record: LogRecord): void;
  /** Lets the reader go on after a bad line. @defaultValue the error is thrown */
  onBadLine?(error: InputError): void;
  /** Hears of the lines above a header, which are passed over. */
  onTitle?(lines: number): void;
}

const MAX_LINE_MEGABYTES = 16;
const MAX_LINES_ABOVE = 50;
const MAX_LINES_IN_RECORD = 1000;
const BYTE_ORDER_MARK = 0xfeff;

/** Reads CSV, TSV or JSON lines from bytes as they come. It recognises which by content. */
export class LogReader {
  private readonly decoder: StreamDecoder;
  private parse: RecordParser | undefined;
  /** Lines that wait for the layout, or for a closing quote. */
  private held: (readonly [text: string, line: number])[] = [];
  private unfinished = "";
  private lines = 0;

  constructor(
    private readonly options: LogOptions,
    private readonly handlers: LogHandlers,
  ) {
    this.decoder = new StreamDecoder(options.file, options.encoding);
  }

  /** @throws InputError with the file and the line. */
  push(bytes: Uint8Array): void {
    this.split(this.decoder.decode(bytes, false));
  }

  /** Takes a last line that has no line end. @throws InputError */
  end(): void {
    this.split(this.decoder.decode(new Uint8Array(0), true));
    if (this.unfinished !== "") this.split("\n");
    this.flush();
    while (this.held.length > 0) this.giveUpQuote();
  }

  /** Stops waiting for a line that shows the layout, as when a growing log falls silent. */
  flush(): void {
    if (this.parse !== undefined || this.held.length === 0) return;
    this.refuseHeader();
    const lines = this.held.map(([text]) => text);
    this.parse = this.located(this.held[0][1], () => fallbackLayout(lines, this.options)).parse;
    this.replay(this.held);
  }

  private split(text: string): void {
    let start = 0;
    for (let end; (end = text.indexOf("\n", start)) >= 0; start = end + 1) {
      const line = start === 0 ? this.unfinished + text.slice(0, end) : text.slice(start, end);
      this.take(line, ++this.lines);
    }
    this.unfinished = start === 0 ? this.unfinished + text : text.slice(start);
    if (this.unfinished.length <= MAX_LINE_MEGABYTES * 2 ** 20) return;
    const error = new InputError(`this line is longer than the limit of ${MAX_LINE_MEGABYTES} MB`);
    throw atLine(error, this.options.file, this.lines + 1);
  }

  private take(text: string, line: number): void {
    if (this.parse !== undefined && this.held.length > 0) return this.continueQuote(text, line);
    if (text === "") return;
    const first = text.charCodeAt(0);
    if (first === BYTE_ORDER_MARK) return this.take(text.slice(1), line);
    // Some programs end a file with Ctrl-Z.
    if ((first <= 32 || first === 160) && text.replace("\x1a", "").trim() === "") return;
    if (this.parse === undefined) this.recognise(text, line);
    else if (!this.deliver(text, line)) this.held.push([text, line]);
  }

  private recognise(text: string, line: number): void {
    if (/^"?sep=."?$/.test(text)) return;
    const layout = this.located(line, () => layoutShownBy(text, this.options));
    this.parse = layout?.parse;
    if (layout?.headed) {
      if (this.held.length > 0) this.handlers.onTitle?.(this.held.length);
      this.held = [];
      return;
    }
    if (layout !== undefined) this.refuseHeader();
    this.held.push([text, line]);
    if (layout !== undefined) this.replay(this.held);
    else if (this.held.length > MAX_LINES_ABOVE) this.flush();
  }

  private refuseHeader(): void {
    for (const [text, line] of this.held)
      this.located(line, () => refuseHeader(text, this.options));
  }

  private replay(lines: typeof this.held): void {
    this.held = [];
    for (const [text, line] of lines) this.take(text, line);
  }

  private continueQuote(text: string, line: number): void {
    const { held } = this;
    held.push([text, line]);
    if (text.includes('"') && this.deliver(held.map(([one]) => one).join("\n"), held[0][1]))
      this.held = [];
    else if (this.held.length > MAX_LINES_IN_RECORD) this.giveUpQuote();
  }

  private giveUpQuote(error = new BadLine("a quote is never closed")): void {
    const [[, line], ...rest] = this.held;
    this.reject(error, line);
    this.replay(rest);
  }

  /** False if the record is not complete yet. */
  private deliver(text: string, line: number): boolean {
    let record;
    try {
      if (this.decoder.damaged && text.includes(DAMAGE) && /\p{Cs}/u.test(text)) {
        const hint = "save the log as UTF-8, or name its encoding, such as windows-1252";
        throw new BadLine("this line is not valid in the log's encoding", undefined, hint);
      }
      record = this.parse!(text, line);
      if (record !== undefined) this.handlers.onRecord(record);
    } catch (error) {
      if (error instanceof OpenQuote) return false;
      if (!(error instanceof InputError)) throw error;
      // A stray quote has swallowed lines that may well be good.
      if (record === undefined && error instanceof BadLine && this.held.length > 0) {
        this.giveUpQuote(error);
        return false;
      }
      if (record === undefined && !(error instanceof BadLine))
        throw atLine(error, this.options.file, line);
      this.reject(error, line);
    }
    return true;
  }

  private reject(error: InputError, line: number): void {
    atLine(error, this.options.file, line);
    if (this.handlers.onBadLine === undefined) throw error;
    this.handlers.onBadLine(error);
  }

  private located<Result>(line: number, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? atLine(error, this.options.file, line) : error;
    }
  }
}
