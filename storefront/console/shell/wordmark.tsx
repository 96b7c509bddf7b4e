export function Wordmark() {
  return (
    <p className="wordmark">
      Stoa <span>Console</span>
    </p>
  );
}
