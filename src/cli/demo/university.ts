import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { type Triple, triple } from "../../logic/atom.ts";
import { iri, literal, RDF_TYPE } from "../../logic/term.ts";

export const UB = "http://example.org/university#";

const SEED = 2026;
export const STUDENTS = 200;
const COURSES_PER_STUDENT = 3;
const DEPARTMENTS = ["Computing", "Mathematics"];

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

/** Professors who teach nothing this year. */
export const RESEARCHERS = "Ines Jon Kira Leo Mina Noor Otto Pia Quin Rosa Sami Tara Uma Vik Wen Yara".split(" ");

/** The facts of two offices, so that most constraints need both. */
type University = Readonly<Record<"staff" | "teaching", Triple[]>>;

export const fact = (subject: string, property: string, object: string): Triple =>
  triple(iri(UB + subject), property === "a" ? RDF_TYPE : iri(UB + property), iri(UB + object));

export const email = (person: string, domain = "example.org"): Triple =>
  triple(iri(UB + person), iri(`${UB}email`), literal(`${person.toLowerCase()}@${domain}`));

export const isGraduate = (number: number): boolean => number % 4 === 2;
export const isAssistant = (number: number): boolean => number % 12 === 6 && number % 25 !== 0;
export const courseOf = (number: number): string => Object.keys(COURSES)[number % 7] as string;
export const departmentOf = (number: number): string => DEPARTMENTS[number % 2] as string;

/** The same data on every run, with faults against each constraint of rules/university.dlgp and against its ontology. */
export function generateUniversity(): University {
  const random = xoroshiro128plus(SEED);
  const pick = (choices: readonly string[]): string => choices[uniformInt(random, 0, choices.length - 1)] as string;
  const staff = DEPARTMENTS.map((department) => fact(department, "a", "Department"));
  const teaching: Triple[] = [];

  for (const [course, teacher] of Object.entries(COURSES)) {
    teaching.push(fact(course, "a", "Course"), fact(teacher, "teacherOf", course));
    // Two faults: Dev is no professor, and Femi works nowhere.
    staff.push(fact(teacher, "a", teacher === "Dev" ? "Graduate" : "Professor"), email(teacher));
    const department = teacher === "Femi" ? "Mathematics" : pick(DEPARTMENTS);
    staff.push(teacher === "Dev" ? fact(teacher, "advisor", "Ann") : fact(teacher, "officeIn", department));
    if (teacher !== "Femi") staff.push(fact(teacher, "worksFor", department));
  }
  teaching.push(fact("Hugo", "takesCourse", "Statistics"), email("Bob", "former.example.org"));
  for (const [index, name] of RESEARCHERS.entries()) {
    staff.push(fact(name, "a", "Professor"), email(name));
    staff.push(fact(name, "officeIn", departmentOf(index)), fact(name, "worksFor", departmentOf(index)));
  }

  for (let number = 1; number <= STUDENTS; number++) {
    const student = `Student${number}`;
    staff.push(email(student));
    // Some students were never registered, and some gave the two offices different addresses.
    if (number % 25 !== 0) staff.push(fact(student, "a", isGraduate(number) ? "Graduate" : "Undergraduate"));
    if (number % 10 === 0) teaching.push(email(student, "former.example.org"));
    if (isGraduate(number)) teaching.push(fact(student, "advisor", RESEARCHERS[number % 13] as string));
    if (isAssistant(number)) teaching.push(fact(student, "assists", courseOf(number)));
    for (let i = 0; i < COURSES_PER_STUDENT; i++)
      teaching.push(fact(student, "takesCourse", pick(Object.keys(COURSES))));
  }

  // The offices disagree on who heads what, and one of those they name is away.
  staff.push(
    fact("Ann", "headOf", "Mathematics"),
    fact("Carla", "headOf", "Computing"),
    fact("Ines", "headOf", "Computing"),
  );
  teaching.push(
    fact("Carla", "headOf", "Mathematics"),
    fact("Elif", "headOf", "Mathematics"),
    fact("Greta", "headOf", "Computing"),
  );
  staff.push(fact("Ines", "a", "OnLeave"), fact("Ann", "a", "OnLeave"));

  // Slips that only the ontology shows: a department taken as a course, a course as an advisor, and two kinds of student.
  teaching.push(fact("Student41", "takesCourse", "Computing"), fact("Student77", "takesCourse", "Computing"));
  teaching.push(fact("Student14", "advisor", "Logic"));
  teaching.push(...[9, 33, 121].map((number) => fact(`Student${number}`, "a", "Graduate")));
  return { staff, teaching };
}
