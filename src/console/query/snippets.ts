interface Call {
  readonly url: string;
  readonly parameters: readonly (readonly [name: string, value: string])[];
  /** The snippets read it from WINNOW_TOKEN, so that they can be shared. */
  readonly needsToken: boolean;
}

/** Other than tabs and line feeds. Pasted as they are, they would act as keys. */
const CONTROLS = /[^\P{Cc}\t\n]/gu;

const code = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
const escaped = (text: string, quotes: RegExp): string =>
  text.replaceAll("\\", "\\\\").replace(quotes, "\\$&").replace(CONTROLS, code);

const inShell = (text: string): string =>
  `'${text.replaceAll("'", "'\\''").replace(CONTROLS, (char) => `'$'${code(char)}''`)}'`;
const inR = (text: string): string => `"${escaped(text, /"/g)}"`;
const inPython = (text: string): string => (text.includes("\n") ? `"""${escaped(text, /"(?="|$)/g)}"""` : inR(text));

/** CONSTRUCT and DESCRIBE give a graph, which has no CSV. */
function givesGraph({ parameters }: Call): boolean {
  const words = new Map(parameters).get("query")?.replace(/<[^<>\s]*>|#.*/g, " ") ?? "";
  return /^\s*(?:(?:base|prefix\s*[^\s:]*:)\s*)*(?:construct|describe)\b/i.test(words);
}

function curl(call: Call): string {
  return [
    `curl --fail-with-body ${inShell(call.url)}`,
    ...(call.needsToken ? ['-H "Authorization: Bearer $WINNOW_TOKEN"'] : []),
    `-H 'Accept: ${givesGraph(call) ? "text/turtle" : "text/csv"}'`,
    ...call.parameters.map(([name, value]) => `--data-urlencode ${inShell(`${name}=${value}`)}`),
  ].join(" \\\n  ");
}

/** A Python program: the request, and then the lines that read its answer. */
function requests({ url, parameters, needsToken }: Call, modules: string[], accept: string, reading: string): string {
  const texts = parameters.filter(([name]) => name === "query" || name === "constraints");
  const data = parameters.map((each) => `"${each[0]}": ${texts.includes(each) ? each[0] : inPython(each[1])}`);
  const token = needsToken ? ', "Authorization": "Bearer " + os.environ["WINNOW_TOKEN"]' : "";
  return `${[...modules, ...(needsToken ? ["os"] : []), "requests"]
    .sort()
    .map((name) => `import ${name}`)
    .join("\n")}

${texts.map(([name, value]) => `${name} = ${inPython(value)}`).join("\n")}

response = requests.post(
    ${inPython(url)},
    data={${data.join(", ")}},
    headers={"Accept": "${accept}"${token}},
)
response.raise_for_status()
${reading}`;
}

const python = (call: Call): string =>
  givesGraph(call)
    ? requests(call, [], "text/turtle", "print(response.text)")
    : requests(call, [], "application/sparql-results+json", "print(response.json())");

const pandas = (call: Call): string =>
  givesGraph(call)
    ? requests(
        call,
        ["pandas as pd", "rdflib"],
        "text/turtle",
        'graph = rdflib.Graph().parse(data=response.text, format="turtle")\n' +
          'frame = pd.DataFrame(list(graph), columns=["subject", "predicate", "object"])',
      )
    : requests(
        call,
        ["io", "pandas as pd"],
        "text/csv",
        'frame = pd.read_csv(io.BytesIO(response.content), keep_default_na=False, na_values=[""])',
      );

function r(call: Call): string {
  const steps = [
    `request(${inR(call.url)})`,
    ...(call.needsToken ? ['req_auth_bearer_token(Sys.getenv("WINNOW_TOKEN"))'] : []),
    `req_headers(Accept = "${givesGraph(call) ? "text/turtle" : "text/csv"}")`,
    `req_body_form(${call.parameters.map(([name, value]) => `${name} = ${name === "query" ? name : inR(value)}`).join(", ")})`,
    "req_perform()",
    "resp_body_string()",
  ];
  return `library(httr2)

query <- ${inR(new Map(call.parameters).get("query") ?? "")}

answer <- ${steps.join(" |>\n  ")}
${givesGraph(call) ? "cat(answer)" : 'frame <- read.csv(text = answer, na.strings = "", check.names = FALSE)'}`;
}

export const SNIPPETS = { curl, Python: python, pandas, R: r };
