import { render } from "preact";
import { App } from "./shell/app.tsx";
import "./styles/main.css";

render(<App />, document.getElementById("console") as HTMLElement);
