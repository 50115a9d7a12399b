// Every page works without scripts. These modules only make it quicker to use.
import { enableChoices } from "./choices.js";
import { enableCopying } from "./copy.js";
import { followJob } from "./live.js";
import { guardHistory } from "./session.js";
import { enableTickingAll } from "./ticks.js";
import { enhanceUpload } from "./upload.js";

for (const element of document.querySelectorAll("[data-needs-script]")) element.hidden = false;
if (document.querySelector("#sign-out")) guardHistory();
if (document.querySelector("[data-choice]")) enableChoices();
document.querySelectorAll("[data-copy]").forEach(enableCopying);
document.querySelectorAll("[data-tick-all]").forEach(enableTickingAll);
document.querySelectorAll("[data-events]").forEach(followJob);
document.querySelectorAll("form.upload").forEach(enhanceUpload);
