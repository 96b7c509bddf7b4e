import { useRunningShop } from "./running-shop.js";
import { afterSales } from "./suites/after-sales.js";
import { boundaries } from "./suites/boundaries.js";
import { federation } from "./suites/federation.js";
import { mobile } from "./suites/mobile.js";
import { money } from "./suites/money.js";
import { outages } from "./suites/outages.js";
import { races } from "./suites/races.js";
import { selling } from "./suites/selling.js";
import { web } from "./suites/web.js";

const shop = useRunningShop("split");

selling(shop);
money(shop);
races(shop);
afterSales(shop);
federation(shop);
mobile(shop);
web(shop);
outages(shop);
boundaries(shop);
