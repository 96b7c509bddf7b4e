import { staffRoles } from "#platform/auth/staff-roles";

/** `guest` bears the token of the order in question, and `stranger` that of another order. */
export const callers = [
  "anonymous",
  "stranger",
  "guest",
  "other",
  "owner",
  ...staffRoles,
  "service",
];

/** Those who must never be shown the owner's email or street, whatever a row says. */
export const outsiders = ["anonymous", "stranger", "other", "CATALOG"];

const groups = {
  anyone: callers,
  nobody: [],
  customers: ["owner", "other"],
  buyer: ["owner", "guest"],
  staff: staffRoles,
  readers: staffRoles.filter((role) => role !== "CATALOG"),
};

export function callersNamed(text: string): string[] {
  return text.split(/\s+/).flatMap((name) => {
    if (!(name in groups) && !callers.includes(name)) {
      throw new Error(`Expected a caller or a group of them, but got "${name}".`);
    }
    return groups[name] ?? name;
  });
}
