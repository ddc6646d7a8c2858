// The `Buffer` of the portable core, for AssemblyScript alone. Bytes read as i32: with a typed array's u8,
// `bytes[0] << 8` would wrap to zero here and not under Node.
@global
@final
class Buffer {
  private readonly start: usize;
  readonly length: i32;

  static alloc(length: i32): Buffer {
    return new Buffer(length);
  }

  constructor(length: i32) {
    this.start = heap.alloc(length);
    this.length = length;
  }

  @inline
  @operator("[]")
  read(index: i32): i32 {
    if (<u32>index >= <u32>this.length) unreachable();
    return load<u8>(this.start + index);
  }

  @inline
  @operator("[]=")
  write(index: i32, value: i32): void {
    if (<u32>index >= <u32>this.length) unreachable();
    store<u8>(this.start + index, value);
  }
}
