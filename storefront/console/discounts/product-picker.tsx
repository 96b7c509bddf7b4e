import { type KeyboardEvent, useState } from "react";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { useRead } from "../api/use-read.js";
import { Checkbox } from "../form/inputs.js";
import { Loaded } from "../layout/loaded.js";
import { ProductMatchesDocument, ProductTitleDocument } from "../operations.generated.js";

/** Each title is a request, so a long list is shown a part at a time. */
const step = 20;

export function ProductPicker({ name, initial }: { name: string; initial: string[] }) {
  const [chosen, setChosen] = useState(initial);
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState(step);
  const toggle = (id: string) =>
    setChosen(chosen.includes(id) ? chosen.filter((other) => other !== id) : [id, ...chosen]);

  return (
    <div className="stack">
      {chosen.map((id) => (
        <input key={id} type="hidden" name={name} value={id} />
      ))}
      <Field
        type="search"
        label="Only for some products"
        hint="Search, then tick them."
        maxLength={255}
        value={search}
        onChange={({ target }) => setSearch(target.value)}
        onKeyDown={keepFromSubmitting}
      />
      {search.trim() && <Matches search={search} chosen={chosen} toggle={toggle} />}
      {chosen.length > 0 && (
        <ul className="plain-list notice" aria-label="Chosen products">
          {chosen.slice(0, shown).map((id) => (
            <Chosen key={id} id={id} remove={() => toggle(id)} />
          ))}
        </ul>
      )}
      {chosen.length > shown && (
        <Button size="small" onClick={() => setShown(shown + step)}>
          Show more of {chosen.length}
        </Button>
      )}
    </div>
  );
}

function Matches(props: { search: string; chosen: string[]; toggle(id: string): void }) {
  const { search, chosen, toggle } = props;
  const reading = useRead(ProductMatchesDocument, { search });
  return (
    <Loaded reading={reading} subject="Products">
      {({ nodes }) => (
        <div>
          {nodes.length === 0 && <p className="muted">No products match.</p>}
          {nodes.map(({ id, title }) => (
            <Checkbox
              key={id}
              label={title}
              checked={chosen.includes(id)}
              onChange={() => toggle(id)}
            />
          ))}
        </div>
      )}
    </Loaded>
  );
}

function Chosen({ id, remove }: { id: string; remove(): void }) {
  const { value } = useRead(ProductTitleDocument, { id });
  const title = value === null ? "A deleted product" : (value?.title ?? "…");
  return (
    <li className="row spread">
      {title}
      <Button variant="quiet" size="small" aria-label={`Remove ${title}`} onClick={remove}>
        Remove
      </Button>
    </li>
  );
}

function keepFromSubmitting(event: KeyboardEvent): void {
  if (event.key === "Enter") {
    event.preventDefault();
  }
}
