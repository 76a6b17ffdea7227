import "@blueprintjs/core/lib/css/blueprint.css";
import {
  Button,
  Callout,
  Card,
  Classes,
  Collapse,
  Dialog,
  DialogBody,
  DialogFooter,
  FormGroup,
  HTMLTable,
  InputGroup,
  Menu,
  MenuItem,
  Navbar,
  Popover,
  ProgressBar,
  Switch,
  Tab,
  Tabs,
  Tag,
  Tooltip,
} from "@blueprintjs/core";
import { useState } from "react";
import { createRoot } from "react-dom/client";

const STATIONS = [
  { name: "Ridge", battery: 0.9, intent: "success" },
  { name: "Marsh", battery: 0.2, intent: "danger" },
];

const Stations = () => (
  <HTMLTable striped interactive>
    <tbody>
      {STATIONS.map(({ name, battery, intent }) => (
        <tr key={name}>
          <td>
            <Tooltip content="Last heard at noon">
              <Tag minimal intent={intent}>
                {name}
              </Tag>
            </Tooltip>
          </td>
          <td>
            <ProgressBar value={battery} intent={intent} animate={false} />
          </td>
        </tr>
      ))}
    </tbody>
  </HTMLTable>
);

function Alerts() {
  const [open, setOpen] = useState(false);
  return (
    <Card elevation={2}>
      <Button variant="outlined" active={open} onClick={() => setOpen(!open)} text="Gale warning" />
      <Collapse isOpen={open}>
        <Callout intent="warning" title="Force 8">
          From the west.
        </Callout>
      </Collapse>
    </Card>
  );
}

function App() {
  const [dark, setDark] = useState(false);
  const [adding, setAdding] = useState(false);
  const [name, setName] = useState("");
  const menu = (
    <Menu>
      <MenuItem text="Add a station" onClick={() => setAdding(true)} />
    </Menu>
  );
  return (
    <div className={dark ? Classes.DARK : undefined}>
      <Navbar>
        <Navbar.Group>
          <Navbar.Heading>Weather</Navbar.Heading>
          <Navbar.Divider />
          <Popover content={menu} placement="bottom">
            <Button variant="minimal" text="Edit" />
          </Popover>
          <Switch inline label="Dark" checked={dark} onChange={() => setDark(!dark)} />
        </Navbar.Group>
      </Navbar>
      <Tabs id="views">
        <Tab id="stations" title="Stations" panel={<Stations />} />
        <Tab id="alerts" title="Alerts" panel={<Alerts />} />
      </Tabs>
      <Dialog isOpen={adding} title="New station" onClose={() => setAdding(false)}>
        <DialogBody>
          <FormGroup label="Name" helperText="As on the map" intent={name ? "none" : "danger"}>
            <InputGroup value={name} onValueChange={setName} intent={name ? "success" : "danger"} />
          </FormGroup>
        </DialogBody>
        <DialogFooter
          actions={<Button intent="primary" text="Save" onClick={() => setAdding(false)} />}
        />
      </Dialog>
    </div>
  );
}

createRoot(document.getElementById("app")).render(<App />);
