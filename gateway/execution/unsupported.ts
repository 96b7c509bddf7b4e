/** Something in a plan or an operation that is not compiled, and so is left to Apollo's executor. */
export class Unsupported extends Error {
  override readonly name = "Unsupported";
}
