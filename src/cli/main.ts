#!/usr/bin/env node
import { Command } from "commander";

const program = new Command("winnow").description("A SPARQL gateway that returns only valid answers.");

await program.parseAsync();
