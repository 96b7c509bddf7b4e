import { useRead } from "../api/use-read.js";
import { Page } from "../layout/page.js";
import { usePaging } from "../layout/pager.js";
import { ShippingZonesDocument } from "../operations.generated.js";
import { MethodsPanel } from "./methods-panel.js";
import { ZonesPanel } from "./zones-panel.js";

export function ShippingPage() {
  const paging = usePaging("zonesAfter");
  const zones = useRead(ShippingZonesDocument, { after: paging.after });
  return (
    <Page
      title="Shipping"
      summary="Checkout offers the methods that reach the address, cheapest first."
    >
      <MethodsPanel zones={zones.value?.nodes ?? []} />
      <ZonesPanel reading={zones} paging={paging} />
    </Page>
  );
}
