import { useEffect, useState } from "react";

const shownMilliseconds = 5000;

let show: ((announcement: { message: string }) => void) | undefined;

/** Says briefly, on screen and to a screen reader, that something was done. */
export function announce(message?: string): void {
  if (message) {
    show?.({ message });
  }
}

export function Announcer() {
  const [announcement, setAnnouncement] = useState<{ message: string }>();

  useEffect(() => {
    show = setAnnouncement;
    const timer = announcement && setTimeout(() => setAnnouncement(undefined), shownMilliseconds);
    return () => clearTimeout(timer);
  }, [announcement]);

  return (
    <div className="announcer" role="status">
      {announcement && <p>{announcement.message}</p>}
    </div>
  );
}
