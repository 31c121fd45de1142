import type { Change, Transaction } from "../../formats/rdf-patch.ts";
import type { Triple } from "../../logic/atom.ts";
import { courseOf, departmentOf, email, fact, isAssistant, isGraduate, RESEARCHERS, STUDENTS } from "./university.ts";

/** The edits about one person, a transaction after another. */
type Story = Change[][];

const add = (fact: Triple): Change => ({ operation: "A", fact });
const remove = (fact: Triple): Change => ({ operation: "D", fact });

/** An edit history that ends in `today`, and in which faults like today's were made and then corrected. */
export function generateHistory(today: readonly Triple[]): Transaction[] {
  const stories = [
    ...RESEARCHERS.map(professorStory),
    ...Array.from({ length: STUDENTS }, (_, index) => studentStories(index + 1)).flat(),
  ];
  const later = new Set(stories.flat(2).map((change) => String(change.fact)));
  const start = today.filter((each) => !later.has(String(each))).map(add);
  // The stories take turns, as the work of an office does.
  const rounds = Array.from({ length: Math.max(...stories.map(({ length }) => length)) }, (_, round) =>
    stories.flatMap((story) => story.slice(round, round + 1)),
  );
  return [start, ...rounds.flat().filter(({ length }) => length > 0)].map((changes) => ({ changes }));
}

/** Each taught before being appointed, got an office before a contract, and may have been enrolled in the course. */
function professorStory(name: string, index: number): Story {
  const [teaches, takes] = [fact(name, "teacherOf", courseOf(index)), fact(name, "takesCourse", courseOf(index))];
  const appointed = [add(fact(name, "a", "Professor"))];
  const employed = [add(fact(name, "worksFor", departmentOf(index)))];
  const enrolled = index < 12 ? [[add(takes)], [remove(takes)]] : [];
  return [[add(teaches)], appointed, employed, ...enrolled, [remove(teaches)]];
}

function studentStories(number: number): Story[] {
  const student = `Student${number}`;
  const stories: Story[] = [];
  if (number % 3 === 1 && number % 25 !== 0) {
    stories.push([[], [], [add(fact(student, "a", isGraduate(number) ? "Graduate" : "Undergraduate"))]]);
  }
  if (number % 10 === 3 || number % 10 === 7) {
    const old = email(student, "former.example.org");
    stories.push([[add(old)], [add(email(student))], [], [remove(old)]]);
  }
  if (isAssistant(number)) {
    const listed = fact(student, "teacherOf", courseOf(number));
    stories.push([[add(listed)], [], [], [], [remove(listed), add(fact(student, "assists", courseOf(number)))]]);
  }
  return stories;
}
