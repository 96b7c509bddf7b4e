import { mount } from "../design/mount.js";
import "./shell/shell.css";
import "./layout/layout.css";
import "./layout/table.css";
import "./form/form.css";
import "./orders/orders.css";
import "./reviews/reviews.css";
import "./sales/sales.css";
import { App } from "./shell/app.js";

mount(<App />);
