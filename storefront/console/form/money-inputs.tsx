import { useQuery } from "@apollo/client/react";
import { useState } from "react";
import { ShopCurrencyDocument } from "../operations.generated.js";
import type { Money } from "../text/money.js";
import { Input } from "./inputs.js";
import { Rows } from "./rows.js";

/** The amount is text from the keyboard to the server: a number input would make it a float. */
export function MoneyInput(props: { name: string; label: string; initial?: Money | null }) {
  const { name, label, initial } = props;
  const [currency, setCurrency] = useState(initial?.currency);
  const shopCurrency = useShopCurrency({ skip: currency !== undefined });
  return (
    <div className="money-input">
      <Input name={`${name}.amount`} label={label} inputMode="decimal" initial={initial?.amount} />
      <Input
        name={`${name}.currency`}
        label="Currency"
        maxLength={3}
        value={currency ?? shopCurrency ?? ""}
        onChange={({ target }) => setCurrency(target.value.toUpperCase())}
      />
    </div>
  );
}

/** One amount for each currency. */
export function PriceRows(props: {
  name: string;
  legend: string;
  noun?: string;
  hint?: string;
  initial: (Money | undefined)[];
}) {
  return (
    <Rows noun="price" {...props}>
      {(name, price) => <MoneyInput name={name} label="Amount" initial={price} />}
    </Rows>
  );
}

/** A price that is asked for without a currency comes in the shop's. */
function useShopCurrency({ skip }: { skip: boolean }): string | undefined {
  const { data } = useQuery(ShopCurrencyDocument, { skip, errorPolicy: "ignore" });
  return data?.products?.nodes.find(({ priceRange }) => priceRange)?.priceRange?.min.currency;
}
