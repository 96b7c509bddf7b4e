// Prints a line for each thing that the command line takes. To load main.ts is to run it, so this
// is a process of its own, which takes the place of the parsing.
import { type Argument, Command, type Option } from "commander";

Command.prototype.parseAsync = async function (this: Command) {
  console.log(factsOf(this, []).join("\n"));
  return this;
};
await import("../main.js");

function factsOf(command: Command, parents: string[]): string[] {
  const details = [
    ...command.options.flatMap(optionFacts),
    ...command.registeredArguments.flatMap(argumentFacts),
  ];
  return [command.name(), ...command.aliases()].flatMap((name) => {
    const words = [...parents, name];
    const path = words.join(" ");
    return [
      path,
      ...details.map((detail) => `${path} ${detail}`),
      ...command.commands.flatMap((child) => factsOf(child, words)),
    ];
  });
}

function optionFacts({ long, short, required, mandatory, argChoices = [] }: Option): string[] {
  const flags = [long, short].filter((flag) => flag !== undefined);
  return [
    ...flags.map((flag) => (required ? `${flag} <value>` : flag)),
    ...argChoices.map((choice) => `${long} ${choice}`),
    ...(mandatory ? [`needs ${long}`] : []),
  ];
}

function argumentFacts({ required, variadic, argChoices = [] }: Argument, index: number): string[] {
  const name = `argument ${index + 1}`;
  return [
    name,
    ...argChoices.map((choice) => `${name} may be ${choice}`),
    ...(variadic ? [`${name} repeats`] : []),
    ...(required ? [`needs ${name}`] : []),
  ];
}
