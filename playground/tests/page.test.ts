// All the tests, as one program, so that they share one browser.

import "./bytes.ts";
import "./drafts.ts";
import "./editing.ts";
import "./failures.ts";
import "./files.ts";
import "./layout.ts";
import "./running.ts";
import "./sharing.ts";
