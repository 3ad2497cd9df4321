export type { Report } from "#planner";
