import { mount } from "../design/mount.js";

mount(
  <main>
    <h1>Stoa console</h1>
  </main>,
);
