import { Picture } from "../../design/picture.js";

/** A line of a checkout or an order, which can be read but not changed. */
export function SummaryLine(props: {
  title: string;
  imageUrl?: string | null;
  details: (string | null | undefined | false)[];
  total?: string;
}) {
  const { title, imageUrl, details, total } = props;
  return (
    <li className="summary-line">
      <Picture url={imageUrl} />
      <div>
        <p>{title}</p>
        <p className="muted small">{details.filter(Boolean).join(" · ")}</p>
      </div>
      <span>{total}</span>
    </li>
  );
}
