import { mount } from "../design/mount.js";

mount(
  <main>
    <h1>Stoa</h1>
  </main>,
);
