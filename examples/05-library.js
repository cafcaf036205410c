// The library: try one seam at several distances from a UR5, and see which placement gives the shortest cycle.
import { fileURLToPath } from "node:url";
import { IkLinkError, loadRobot, plan } from "iklink";

const robot = await loadRobot({ urdfFile: fileURLToPath(new URL("../config/robots/ur5.urdf", import.meta.url)) });

// A path is plain data. `readPath` makes one from the contents of a file.
const down = [1, 0, 0, 0];
const path = { waypoints: [-0.3, 0.3].map((y) => ({ positionM: [0, y, 0], orientation: down })) };

for (const distanceM of [0.15, 0.5, 1.2]) {
  const placement = [distanceM, 0, 0.15, 0, 0, 0];
  const options = { baseLink: "base_link", tipLink: "tool0", placement, speedMps: 0.5, maxAcceleration: 5 };
  try {
    const { reconfigurations, summary } = await plan({ robot, path, options });
    console.log(`At ${distanceM} m: ${reconfigurations} reconfigurations, ${summary.cycleSeconds.toFixed(2)} s`);
  } catch (error) {
    if (!(error instanceof IkLinkError && error.code === "UNREACHABLE")) throw error;
    console.log(`At ${distanceM} m: no plan (${error.stretches[0].message})`);
  }
}
