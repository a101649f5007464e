// The part of the WebAssembly binary format (core specification 2.0, section 5) that the engine emits.

export const enum Type {
  I32 = 0x7f,
  V128 = 0x7b,
}

export const enum Scalar {
  Loop = 0x03,
  If = 0x04,
  End = 0x0b,
  BranchIf = 0x0d,
  Load = 0x28,
  IsZero = 0x45,
  LessUnsigned = 0x49,
  Add = 0x6a,
  ShiftLeft = 0x74,
}

/** Instructions on two doubles or two 64-bit integers. None is "relaxed", so each has one result on every machine. */
export const enum Simd {
  Equal = 0x47,
  NotEqual = 0x48,
  Less = 0x49,
  LessOrEqual = 0x4b,
  And = 0x4e,
  Or = 0x50,
  BitSelect = 0x52,
  Floor = 0x75,
  Truncate = 0x7a,
  IntegerShiftLeft = 0xcb,
  IntegerShiftRight = 0xcd,
  IntegerAdd = 0xce,
  Abs = 0xec,
  Negate = 0xed,
  Sqrt = 0xef,
  Add = 0xf0,
  Subtract = 0xf1,
  Multiply = 0xf2,
  Divide = 0xf3,
  Min = 0xf4,
  Max = 0xf5,
  /** `b < a ? b : a`: one machine instruction, and a NaN in `a` survives. */
  FastMin = 0xf6,
  FastMax = 0xf7,
}

function pushUnsigned(bytes: number[], value: number): void {
  for (; value >= 0x80; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
}

/** One function. Its parameters are 32-bit integers, and its first locals. */
export class Code {
  readonly bytes: number[] = [];
  readonly locals: Type[] = [];

  constructor(readonly parameters = 0) {}

  local(type: Type = Type.V128): number {
    return this.parameters + this.locals.push(type) - 1;
  }

  get(local: number): this {
    return this.indexed(0x20, local);
  }

  set(local: number): this {
    return this.indexed(0x21, local);
  }

  tee(local: number): this {
    return this.indexed(0x22, local);
  }

  /** Moves the top of the stack into a new local. */
  keep(type?: Type): number {
    const local = this.local(type);
    this.set(local);
    return local;
  }

  call(index: number): this {
    return this.indexed(0x10, index);
  }

  /** Pushes an integer that is not negative. */
  integer(value: number): this {
    this.bytes.push(0x41);
    for (; value >= 0x40; value >>>= 7) this.bytes.push((value & 0x7f) | 0x80);
    this.bytes.push(value);
    return this;
  }

  scalar(op: Scalar, ...immediates: number[]): this {
    this.bytes.push(op, ...immediates);
    return this;
  }

  simd(op: Simd): this {
    if (op < 0x80) this.bytes.push(0xfd, op);
    else this.bytes.push(0xfd, op, 1);
    return this;
  }

  /** Pushes the address in a local, or 0, for a load or store to add its offset to. */
  base(pointer?: number): this {
    if (pointer !== undefined) return this.get(pointer);
    this.bytes.push(0x41, 0);
    return this;
  }

  load(offset: number, pointer?: number): this {
    this.base(pointer).bytes.push(0xfd, 0x00, 4);
    pushUnsigned(this.bytes, offset);
    return this;
  }

  /** Takes an address from `base`, then the value. */
  store(offset: number): this {
    this.bytes.push(0xfd, 0x0b, 4);
    pushUnsigned(this.bytes, offset);
    return this;
  }

  /** Takes an address, and loads an integer. */
  loadInteger(offset: number): this {
    this.bytes.push(Scalar.Load, 2);
    pushUnsigned(this.bytes, offset);
    return this;
  }

  /** Of two vectors, numbered as lanes 0 to 3, keeps the two lanes named. */
  shuffle(first: number, second: number): this {
    this.bytes.push(0xfd, 0x0d);
    for (const lane of [first, second]) for (let byte = 0; byte < 8; byte++) this.bytes.push(8 * lane + byte);
    return this;
  }

  /** The low 32 bits of a lane. */
  lowBits(lane: number): this {
    this.bytes.push(0xfd, 0x1b, 2 * lane);
    return this;
  }

  advance(pointer: number, bytes: number): this {
    return this.get(pointer).integer(bytes).scalar(Scalar.Add).set(pointer);
  }

  /** Runs `body` once, then again for as long as `pointer`, moved on by `stride`, is below what `end` pushes. */
  loop(pointer: number, stride: number, end: () => void, body: () => void): void {
    this.scalar(Scalar.Loop, 0x40);
    body();
    this.advance(pointer, stride).get(pointer);
    end();
    this.scalar(Scalar.LessUnsigned).scalar(Scalar.BranchIf, 0).scalar(Scalar.End);
  }

  private indexed(op: number, index: number): this {
    this.bytes.push(op);
    pushUnsigned(this.bytes, index);
    return this;
  }
}

export interface ImportedFunction {
  name: string;
  parameters: number;
  returnsInteger?: boolean;
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

/** Bytes in nested pieces, which are copied only once, at the end. */
interface Piece {
  length: number;
  parts: (Piece | number[])[];
}

const joined = (...parts: Piece['parts']): Piece => ({
  parts,
  length: parts.reduce((sum, part) => sum + part.length, 0),
});
const sized = (piece: Piece | number[]): Piece => joined(unsigned(piece.length), piece);
const name = (text: string): Piece => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (id: number, items: Piece['parts']): Piece =>
  joined([id], sized(joined(unsigned(items.length), ...items)));

function flatten(piece: Piece | number[], into: Uint8Array, at: number): void {
  if (Array.isArray(piece)) return into.set(piece, at);
  for (const part of piece.parts) {
    flatten(part, into, at);
    at += part.length;
  }
}

/** A module that imports its memory and some functions from `host`, and exports every function by its name. */
export class ModuleBuilder {
  private readonly functions: { name: string; code: Code }[] = [];

  constructor(private readonly imports: readonly ImportedFunction[]) {}

  imported(wanted: string): number {
    return this.imports.findIndex((entry) => entry.name === wanted);
  }

  /** Returns the function's index. */
  add(label: string, code: Code): number {
    return this.imports.length + this.functions.push({ name: label, code }) - 1;
  }

  encode(): Uint8Array {
    const { imports, functions } = this;
    const signature = (parameters: number, returnsInteger?: boolean): Piece =>
      joined([0x60], sized(new Array<number>(parameters).fill(Type.I32)), sized(returnsInteger ? [Type.I32] : []));
    const body = ({ locals, bytes }: Code): Piece =>
      sized(
        joined(
          unsigned(locals.length),
          locals.flatMap((type) => [1, type]),
          bytes,
          [Scalar.End],
        ),
      );
    const module = joined(
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [
        ...imports.map((f) => signature(f.parameters, f.returnsInteger)),
        ...functions.map(({ code }) => signature(code.parameters)),
      ]),
      section(2, [
        ...imports.map((f, i) => joined(name('host'), name(f.name), [0], unsigned(i))),
        joined(name('host'), name('memory'), [2, 0, 0]),
      ]),
      section(
        3,
        functions.map((_, i) => unsigned(imports.length + i)),
      ),
      section(
        7,
        functions.map((f, i) => joined(name(f.name), [0], unsigned(imports.length + i))),
      ),
      section(
        10,
        functions.map(({ code }) => body(code)),
      ),
    );
    const bytes = new Uint8Array(module.length);
    flatten(module, bytes, 0);
    return bytes;
  }
}
