export const statusQuery = `{
  systemStatus {
    checkedAt
    components { name kind health problem essential outboxAgeSeconds }
    breakers { callers target hop open }
    consumers { name lag inProgress deadLetterCount }
    deadLetters { consumer eventId type entityId failedAt reason }
  }
}`;

export function healthIn({ components }) {
  return Object.fromEntries(components.map(({ name, health }) => [name, health]));
}
