// Draws a sheet, whose HTML is already escaped, and reports the range of cells that is dragged over.
export default function ({ parentElement, data, setTriggerValue }) {
  const holder = parentElement.querySelector(".holder");
  const scrolled = holder.querySelector(".sheet")?.scrollTop;
  holder.innerHTML = data.html;
  const sheet = holder.querySelector(".sheet");
  const firstUsed = sheet.querySelector("td.survival, td.births, td.numbers");
  sheet.scrollTop = scrolled ?? Math.max(0, (firstUsed?.offsetTop ?? 0) - 200);
  if (!data.pointable) return;

  let start = null;
  let end = null;
  const between = (value, one, other) => value >= Math.min(one, other) && value <= Math.max(one, other);
  sheet.onmousedown = (event) => {
    start = end = event.target.closest("td");
  };
  sheet.onmouseover = (event) => {
    if (!start) return;
    end = event.target.closest("td") ?? end;
    for (const cell of sheet.querySelectorAll("td")) {
      const inRows = between(cell.parentNode.rowIndex, start.parentNode.rowIndex, end.parentNode.rowIndex);
      cell.classList.toggle("picked", inRows && between(cell.cellIndex, start.cellIndex, end.cellIndex));
    }
  };
  const finish = () => {
    if (start && start !== end) setTriggerValue("cells", `${start.dataset.at}:${end.dataset.at}`);
    start = null;
  };
  window.addEventListener("mouseup", finish);
  return () => window.removeEventListener("mouseup", finish);
}
