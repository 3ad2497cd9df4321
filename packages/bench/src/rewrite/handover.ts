import type { rewrite } from "#rewrite";
import { entry } from "../engines/jaguar.js";

export const handover: { rewrite: typeof rewrite } = await entry("rewrite");
