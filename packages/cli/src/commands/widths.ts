import type { Command } from "commander";

export function addWidthCommands(_program: Command): void {}
