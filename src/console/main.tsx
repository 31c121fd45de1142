import { render } from "preact";
import "./styles/base.css";

render(
  <p>
    This is Winnow. Queries go to <a href="sparql">/sparql</a>.
  </p>,
  document.getElementById("console") as HTMLElement,
);
