export const statusQuery = `{
  systemStatus {
    checkedAt
    components { name kind health problem isEssential outboxAgeSeconds }
    breakers { callers target hop isOpen }
    consumers { name lag inProgress deadLetterCount }
    deadLetters { consumer eventId type entityId failedAt reason }
  }
}`;

export function healthIn({ components }) {
  return Object.fromEntries(components.map(({ name, health }) => [name, health]));
}
