import type { ReactNode } from "react";

/** One of a group of radio buttons, as a row that can be pressed anywhere. */
export function Choice(props: {
  group: string;
  isChosen: boolean;
  onChoose(): void;
  aside?: ReactNode;
  children: ReactNode;
}) {
  const { group, isChosen, onChoose, aside, children } = props;
  return (
    <label className="choice">
      <input type="radio" name={group} checked={isChosen} onChange={onChoose} />
      <span>{children}</span>
      {aside && <span>{aside}</span>}
    </label>
  );
}
