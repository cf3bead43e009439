"""The sentences that the scripts in static/field use, by key. `{name}` is filled in there."""

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from monitoring.field import due


def map_words() -> dict[str, str]:
    return {
        "zoom_in": _("Zoom in"),
        "zoom_out": _("Zoom out"),
        "my_position": _("My position"),
        "no_position": _("No position. It needs HTTPS, your permission and open sky."),
    }


def _queue() -> dict[str, str]:
    return {
        "draft": _("Phone draft"),
        "waiting": _("To send"),
        "sent": _("Sent"),
        "refused": pgettext("entry", "Refused"),
        "conflict": pgettext("entry", "Conflict"),
        "on_this_phone": _("Only on this phone"),
        "nothing_waiting": _("Nothing is waiting. A record stays here until the server confirms it."),
        "photo_count": _("photographs: {count}"),
        "unsent_count": _("not sent: {count}"),
        "awaits": _("goes after {name}"),
        "send_now": _("Send now"),
        "correct": pgettext("entry", "Correct"),
        "labelled": _("{label}: {text}"),
        "send_again": _("Send again"),
        "all_sent": _("All that was sent in the last 30 days"),
        "connection_checking": _("Looking for the server…"),
        "connection_online": _("Connected"),
        "connection_sending": _("Sending…"),
        "connection_offline": _("No connection. Entries stay here and go by themselves later."),
        "connection_login": _("Not logged in. Entries stay here."),
        "connection_denied": _("The server denies you access. Entries stay here; ask the manager."),
        "connection_trouble": _("The server has a fault. Entries stay here and are tried again."),
        "cannot_offline": _("This needs a connection. Try again where there is signal."),
        "cannot_login": _("Log in again first."),
        "cannot_denied": _("The record has been deleted, or you no longer have access to it."),
        "cannot_trouble": _("The server has a fault. Try again later."),
        "unreadable": _("The server could not read this entry. Open it and save it again."),
        "too_large": _("Too large for the server. Remove some photographs, or ask the administrator."),
    }


def _form() -> dict[str, str]:
    return {
        "save": _("Save"),
        "save_another": _("Save and add another"),
        "saved_here": _("Saved on this phone: {name}"),
        "repeated": _(
            "Another record on this phone has the same code, or the same point at this site in this year. "
            "The server will refuse the second. Save all the same?"
        ),
        "required": _("Fill this in."),
        "future": _("{date} has not come yet. Check the year and month, and the phone's own date."),
        "photograph": _("Photograph"),
        "take_photo": _("Take a photograph"),
        "choose_photos": _("Choose photographs"),
        "remove": _("Remove"),
        "remove_photo": _("Remove this photograph?"),
        "bad_photo": _("{name} was not added. Use JPEG, PNG or WebP up to {limit} MB, and at most {most}. "),
        "discard": _("Discard this entry"),
        "discard_draft": _("Discard this draft for good?"),
        "discard_saved": _("Discard this entry for good? Anything that has reached the server stays there."),
        "refused_heading": _("The server has not stored this"),
        "conflict_heading": _("The record changed on the server"),
        "theirs": _("On the server: {value}"),
        "mine": _("Yours: {value}"),
        "taken_over": _("The form has the server's value."),
        "use_theirs": _("Use the server's"),
        "merged": _("The form below holds the server's record with your changes. Check it, then save."),
        "save_failed": _(
            "NOT SAVED on this phone. Keep this page open, free some space and save again, or save to a file."
        ),
        "other_window": _("NOT SAVED: this entry was changed in another window. Reload to see that version."),
        "storage_failed": _(
            "The phone's storage is not working. Free some space, leave private browsing, and reload."
        ),
        "page_failed": _(
            "This page has met a fault in this browser. Your entries are still on the phone: do not clear the "
            "browser's data. Save them to a file, then update the browser or use another."
        ),
        "leave_unsaved": _("This entry is not saved. Leave and lose it?"),
    }


def _file() -> dict[str, str]:
    return {
        "file_heading": _("The queue as a file"),
        "file_hint": _(
            "Keep a spare copy, or carry the entries to another phone or computer and load them there. "
            "Each is stored once, whichever way it arrives."
        ),
        "save_file": _("Save the queue to a file"),
        "load_file": _("Load a queue file"),
        "not_a_queue": _("This is not a queue file. Choose the .jsonl file that this page saved."),
        "other_programme": _("This file belongs to another programme: {name}. Load it there."),
        "other_author": _("{user} made these entries. They will be stored in your name. Go on?"),
        "loaded": _("Entries loaded: {added}. Here already: {known}."),
        "loaded_differing": _("Not loaded, because this device holds another unsent version: {differing}."),
        "file_damaged": _("The file is incomplete or damaged. Save and copy it again."),
    }


def _screens() -> dict[str, str]:
    return {
        "title": _("Field entry"),
        "new_record": _("New record"),
        "sites_along": _("Sites taken along"),
        "no_sites": _("None yet. While you have signal, take along the sites that you will visit."),
        "take_sites": _("Take sites along"),
        "take": _("Take along"),
        "take_all": _("Take these {count} along"),
        "taking": _("Downloading {number}/{count}…"),
        "not_taken": _("The download was interrupted. Sites still missing ({count}): {names}"),
        "take_rest": _("Download the rest"),
        "forget_rest": _("Do without them"),
        "taken": _("On the phone"),
        "taken_at": _("As of {time}"),
        "leave_site": _("Remove this site from the phone"),
        "narrow": _("{count} sites match. Search to find the others."),
        "none_found": _("No site matches."),
        "search": _("Search"),
        "site_words": _("Code, name or region"),
        "only_due": _("Only with work due"),
        "refresh": _("Update"),
        "refreshed": _("The sites and forms are up to date."),
        "map": _("Map"),
        "scanned": _("The label's record"),
        "due_here": _("Work due"),
        "targets": _("Planned for this site"),
        "target": _("{entered} of {planned} on the server"),
        "target_unsent": _("{count} more on this phone"),
        "open_records": _("Records at this site"),
        "other_programmes": _("Other programmes on this phone"),
        "preparing": _("Fetching the forms…"),
        "not_prepared": _(
            "This programme is not on the phone yet. Open this page once with signal, logged in."
        ),
        "no_programme": _("Open your programme and choose “Field entry (offline)” in its menu."),
        "full_site": _("Open the full application"),
        "needs_signal": _("That page needs a connection. What you took along is here."),
        "ready": _("This page now opens without signal. Add it to the home screen from the browser's menu."),
        "checking_ready": _("Checking that entries can be made without signal…"),
        "not_ready": _("NOT READY for use without signal."),
        "logged_out": _("Log in to see your entries. Those not yet sent are still on this phone."),
        "log_in": _("Log in"),
        "log_out_question": _(
            "Entries not yet sent: {count}. They stay on this phone until you log in again, which needs signal. "
            "Log out?"
        ),
    }


def _walk() -> dict[str, str]:
    return {
        "points": _("Points to walk to"),
        "point_done": _("Entered this year"),
        "point_photo": _("Photograph of {year}"),
        "compass": _("north,north-east,east,south-east,south,south-west,west,north-west"),
        "locating": _("Finding the position…"),
        "north_up": _(
            "True north is at the top. Once you walk, the dial turns so that the top is straight ahead."
        ),
        "heading_up": _("The top is the way you are walking. Follow the arrow."),
        "fix_accuracy": _("Accuracy: ±{metres} m"),
        "fix_coarse": _("The position is only good to ±{metres} m. Wait under open sky for a better one."),
        "arrived": _(
            "You are as near as the position can tell (±{metres} m). Look for the marker, if the point has one."
        ),
        "enter_here": _("Enter this point"),
    }


def _scan() -> dict[str, str]:
    return {
        "scan": _("Scan a label"),
        "aim": _("Point the camera at the label's code."),
        "no_camera": _(
            "The camera cannot be used here. Allow it in the browser's settings, or photograph the label."
        ),
        "photograph_label": _("Photograph the label"),
        "no_code": _("No code was found. Wipe the label, and photograph it from closer by."),
        "foreign_code": _("This is not a label of this application."),
        "label_not_here": _(
            "This label's record is not on the phone. Take its site along, or open it where there is signal."
        ),
        "open_online": _("Open it online"),
    }


def words() -> dict[str, str]:
    statuses = {key: str(name) for key, name in due.STATUSES.items()}
    return statuses | map_words() | _queue() | _form() | _file() | _screens() | _walk() | _scan()
