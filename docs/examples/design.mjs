// node design.mjs HOST:PORT CASE
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const [address, path] = process.argv.slice(2);
const definition = protoLoader.loadSync("sigdesign/v1/service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  keepCase: true, // the names of the case file and the JSON
  arrays: true, // an empty list is [], not undefined
});
const { DesignerService } = grpc.loadPackageDefinition(definition).sigdesign.v1;
const client = new DesignerService(address, grpc.credentials.createInsecure(), {
  "grpc.max_receive_message_length": -1, // a reply can pass the default of 4 MiB
});

const request = { case_file: { name: path, content: readFileSync(path) } };
client.Design(request, { deadline: Date.now() + 60_000 }, (error, reply) => {
  client.close();
  if (error) {
    console.error(error.details);
    process.exitCode = 1;
    return;
  }
  console.log(`${reply.layout.boards.length} boards`);
  for (const scenario of reply.scenarios) {
    console.log(`${scenario.id}: ${scenario.headway_s.toFixed(3)} s, ${scenario.status}`);
  }
});
