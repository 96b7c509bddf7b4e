const moments = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const days = new Intl.DateTimeFormat(undefined, {
  month: "short",
  day: "numeric",
  timeZone: "UTC",
});

export function formatMoment(moment: string): string {
  return moments.format(new Date(moment));
}

/** Takes a date such as 2030-01-31, which is the same in every time zone. */
export function formatDay(date: string): string {
  return days.format(new Date(date));
}

/** A moment as a `datetime-local` input holds it: by the browser's clock, with no zone. */
export function toLocalInput(moment?: string | null): string {
  if (!moment) {
    return "";
  }
  const date = new Date(moment);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}
