import { describeInBrowser } from "#test/browser";
import { catalogSuite } from "./console/catalog.js";
import { useDesk } from "./console/desk.js";
import { ordersSuite } from "./console/orders.js";
import { outagesSuite } from "./console/outages.js";
import { pagesSuite } from "./console/pages.js";
import { ratesSuite } from "./console/rates.js";
import { sessionSuite } from "./console/session.js";

describeInBrowser("the staff console", (openPage) => {
  const desk = useDesk(openPage);
  sessionSuite(desk);
  ordersSuite(desk);
  catalogSuite(desk);
  ratesSuite(desk);
  pagesSuite(desk);
  outagesSuite(desk);
});
