"""Every action of the window: its menu, words and keys."""

from typing import NamedTuple

from app.operations.figures.catalogue import PANEL_TITLES
from app.text import mark


class Entry(NamedTuple):
    name: str
    text: str
    keys: str  # alternatives are parted by spaces
    short: str = ""  # on a button
    repeats: bool = False  # while its key is held


_PANEL_KEYS = [*(f"Ctrl+{number}" for number in range(1, 8)), *(f"Alt+{number}" for number in range(1, 10))]

MENUS: dict[str, list[Entry | None]] = {
    mark("&File"): [
        Entry("home", mark("Start screen"), "Ctrl+W", mark("Start screen")),
        Entry("open", mark("Open…"), "Ctrl+O"),
        Entry("study", mark("Browse a study folder…"), "Ctrl+Shift+O"),
        Entry("back_to_study", mark("Back to the study"), "Alt+Left", mark("Study")),
        Entry("previous_session", mark("Previous session in the folder"), "Ctrl+PgUp", "‹"),
        Entry("next_session", mark("Next session in the folder"), "Ctrl+PgDown", "›"),
        None,
        Entry("export", mark("Export…"), "Ctrl+E"),
        Entry("report", mark("Write a PDF report…"), "Ctrl+P", mark("Report…")),
        Entry("dataset", mark("Export labelled windows…"), "Ctrl+Shift+E"),
        None,
        Entry("details", mark("Session details…"), "Ctrl+I"),
        Entry("channel_setup", mark("Channel roles and delays…"), "Ctrl+Shift+I"),
        None,
        Entry("quit", mark("Quit"), "Ctrl+Q"),
    ],
    mark("&Record"): [
        Entry("new", mark("New recording"), "Ctrl+N"),
        Entry("demo", mark("Demo with a simulated rig"), "Ctrl+D"),
        Entry("replay", mark("Replay a file…"), "Ctrl+Shift+R"),
        Entry("rig", mark("Set up the rig…"), "Ctrl+Shift+N"),
        None,
        Entry("record", mark("Record or stop"), "Ctrl+R"),
        Entry("next_subject", mark("Next subject"), "Ctrl+Return"),
        None,
        Entry("next_step", mark("Next step"), "N"),
        Entry("repeat_step", mark("Repeat this step"), "Shift+R", mark("Repeat")),
        Entry("skip_step", mark("Skip this step"), "Shift+N", mark("Skip")),
        Entry("redo_step", mark("Redo the previous step"), "Shift+P", mark("Redo it")),
    ],
    mark("&Label"): [
        Entry("undo", mark("Undo"), "Ctrl+Z", repeats=True),
        Entry("redo", mark("Redo"), "Ctrl+Y Ctrl+Shift+Z", repeats=True),
        None,
        Entry("good", mark("Good"), "G"),
        Entry("bad", mark("Bad"), "B"),
        Entry("unsure", mark("Unsure"), "U"),
        Entry("grade_0", mark("Grade 0, very bad"), "0"),
        Entry("grade_1", mark("Grade 1, bad"), "1"),
        Entry("grade_2", mark("Grade 2, fair"), "2"),
        Entry("grade_3", mark("Grade 3, fairly good"), "3"),
        Entry("grade_4", mark("Grade 4, good"), "4"),
        Entry("reason", mark("Next reason"), "R"),
        Entry("add_reason", mark("Add a reason…"), "Ctrl+Shift+A"),
        Entry("delete", mark("Delete"), "Del Backspace"),
        Entry("deselect", mark("Select nothing"), "Esc"),
        None,
        Entry("marker", mark("Drop a marker"), "M", mark("Marker")),
        Entry("select", mark("Select by dragging"), "S", mark("Select")),
        Entry("beats", mark("Edit beats"), "T", mark("Beats")),
        Entry("epochs", mark("Epoch mode"), "E", mark("Epochs")),
    ],
    mark("Ra&ters"): [
        Entry("next_doubt", mark("Next doubtful stretch"), "J", mark("Next doubt")),
        Entry("previous_doubt", mark("Previous doubtful stretch"), "Shift+J"),
        Entry("least_certain", mark("Least certain first"), "O"),
        Entry("accept", mark("Accept this suggestion"), "Y", mark("Accept")),
        Entry("accept_all", mark("Accept all suggestions"), "Shift+Y", mark("Accept all")),
        None,
        Entry("rater", mark("New rater…"), "Ctrl+U"),
        Entry("blind", mark("Blind mode"), "Ctrl+B", mark("Blind")),
        Entry("agreement", mark("Compare raters"), "Ctrl+K", mark("Compare")),
        Entry("next_disagreement", mark("Next disagreement"), "D"),
        Entry("consensus", mark("Build the consensus layer"), "Ctrl+Shift+K"),
        None,
        Entry("merge", mark("Merge labels from a copy…"), "Ctrl+M"),
        Entry("import_labels", mark("Import labels from CSV…"), "Ctrl+Shift+M"),
    ],
    mark("&Analyse"): [
        Entry("analyse", mark("Find beats and quality"), "F5"),
        Entry("profile", mark("Use a profile…"), "Ctrl+F5"),
        Entry("no_profile", mark("Use the default settings"), "Shift+F5"),
        None,
        Entry("signals", mark("Signals"), "Ctrl+0"),
        *(
            Entry(f"panel_{key}", title, keys)
            for (key, title), keys in zip(PANEL_TITLES.items(), _PANEL_KEYS, strict=False)
        ),
        None,
        Entry("export_picture", mark("Export the panel's picture…"), "Ctrl+8"),
        Entry("export_numbers", mark("Export the panel's numbers…"), "Ctrl+9"),
    ],
    mark("&View"): [
        Entry("earlier", mark("Earlier"), "Left", repeats=True),
        Entry("later", mark("Later"), "Right", repeats=True),
        Entry("page_back", mark("One screen back"), "PgUp", repeats=True),
        Entry("page_on", mark("One screen on"), "PgDown Space", repeats=True),
        Entry("to_start", mark("Go to the start"), "Home"),
        Entry("to_end", mark("Go to the end"), "End"),
        Entry("zoom_in", mark("Zoom in"), "+ =", repeats=True),
        Entry("zoom_out", mark("Zoom out"), "-", repeats=True),
        Entry("whole", mark("Whole session"), "W"),
        Entry("freeze", mark("Freeze the picture"), "F", mark("Freeze")),
        None,
        Entry("previous_channel", mark("Channel above"), "Up", repeats=True),
        Entry("next_channel", mark("Channel below"), "Down", repeats=True),
        Entry("all_channels", mark("All channels"), "A"),
        Entry("taller", mark("Enlarge the signal"), "Shift+Up", repeats=True),
        Entry("shorter", mark("Reduce the signal"), "Shift+Down", repeats=True),
        Entry("fit", mark("Fit the signal"), "Z"),
        Entry("hide", mark("Hide this channel"), "H"),
        Entry("show_all", mark("Show every channel"), "Shift+H"),
        Entry("mode", mark("Raw, filtered or baseline removed"), "V"),
    ],
    mark("&Window"): [
        Entry("sidebar", mark("Side panel"), "F9"),
        Entry("next_list", mark("Next tab of the side panel"), "F6"),
        Entry("previous_item", mark("Previous row of the list"), ",", repeats=True),
        Entry("next_item", mark("Next row of the list"), ".", repeats=True),
        Entry("filter_labels", mark("Filter the labels"), "Ctrl+F"),
        Entry("sort_list", mark("Sort the list by its next column"), "F7"),
        Entry("reverse_list", mark("Reverse the list"), "Shift+F7"),
        None,
        Entry("dark", mark("Dark theme"), "Ctrl+T"),
        Entry("language", mark("Language / 语言…"), "Ctrl+L"),
    ],
    mark("&Help"): [
        Entry("keys", mark("Keys and mouse"), "F1"),
        Entry("about", mark("About PulseBench"), "Shift+F1"),
    ],
}
