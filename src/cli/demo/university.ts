import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

export const UB = "http://example.org/university#";

const SEED = 2026;
const STUDENTS = 200;
const COURSES_PER_STUDENT = 3;

/** Each course with its teacher. */
const COURSES = {
  Algebra: "Ann",
  Compilers: "Bob",
  Databases: "Carla",
  Geometry: "Dev",
  Graphics: "Elif",
  Logic: "Femi",
  Networks: "Greta",
  Statistics: "Hugo",
};

/** Turtle for two offices, so that most constraints need facts from both. */
export interface University {
  readonly staff: string;
  readonly teaching: string;
}

/** The same data on every run, with faults against each constraint of rules/university.dlgp. */
export function generateUniversity(): University {
  const random = xoroshiro128plus(SEED);
  const pick = (choices: readonly string[]) => choices[uniformInt(random, 0, choices.length - 1)];
  const email = (person: string, domain = "example.org") =>
    `ub:${person} ub:email "${person.toLowerCase()}@${domain}" .`;
  const departments = ["ub:Computing", "ub:Mathematics"];
  const staff = departments.map((department) => `${department} a ub:Department .`);
  const teaching: string[] = [];

  for (const [course, teacher] of Object.entries(COURSES)) {
    teaching.push(`ub:${course} a ub:Course .`, `ub:${teacher} ub:teacherOf ub:${course} .`);
    // Two faults: Dev is no professor, and Femi works nowhere.
    staff.push(`ub:${teacher} a ${teacher === "Dev" ? "ub:Student" : "ub:Professor"} .`, email(teacher));
    if (teacher !== "Femi") staff.push(`ub:${teacher} ub:worksFor ${pick(departments)} .`);
  }
  teaching.push("ub:Hugo ub:takesCourse ub:Statistics .", email("Bob", "old.example.org"));

  for (let number = 1; number <= STUDENTS; number++) {
    const student = `Student${number}`;
    staff.push(email(student));
    // Some students were never registered, and some gave the two offices different addresses.
    if (number % 25 !== 0) staff.push(`ub:${student} a ub:Student .`);
    if (number % 10 === 0) teaching.push(email(student, "old.example.org"));
    for (let i = 0; i < COURSES_PER_STUDENT; i++) {
      teaching.push(`ub:${student} ub:takesCourse ub:${pick(Object.keys(COURSES))} .`);
    }
  }
  const turtle = (lines: string[]): string => `@prefix ub: <${UB}> .\n${lines.join("\n")}\n`;
  return { staff: turtle(staff), teaching: turtle(teaching) };
}
