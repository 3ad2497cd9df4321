// The browser page. `state` sends the query and its tables to the `worker`, which calls the library, and `views` draw
// what comes back with the help of `widgets`. Read app.tsx first.

import { render } from "preact";
import { STYLE } from "#drawing";
import { App } from "./app.js";

// It goes first, so that page.css has the last word.
document.head.prepend(Object.assign(document.createElement("style"), { textContent: STYLE }));
render(<App />, document.body.appendChild(document.createElement("div")));
