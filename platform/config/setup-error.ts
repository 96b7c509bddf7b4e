/** Something that whoever runs Stoa must put right. The message is one line, with the remedy. */
export class SetupError extends Error {
  override readonly name = "SetupError";
}
