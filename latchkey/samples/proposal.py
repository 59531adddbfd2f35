"""A consulting proposal of six pages. Every company and figure in it is made up."""

from latchkey.samples.typesetting import GREY, LEFT, NAVY, PALE, RIGHT, TEAL, WHITE, Booklet, Sheet

TITLE = "Warehouse network review"
NOTICE = "Sample data: every company and figure is fictitious"
FIGURES = {"91%": "of pallet places in use", "40 min": "lost on each delivery", "$3.2m": "of orders turned away"}
SUMMARY = {
    "Where you stand": "Harbourline has grown by 14% a year for three years, and its three depots are full from "
    "October to January. Two of the six loading docks at the main depot now serve as storage. Customers who want "
    "chilled space are sent to competitors, and some take their other freight with them.",
    "What we propose": "Acme Consulting will spend twelve weeks finding out how much more the present sites can "
    "carry, where new space is needed, and what it should cost. Your board will receive one recommended network, "
    "two alternatives, and the model behind all three.",
    "What you can expect": "We expect to free 10 to 15% more space before the next peak without signing a lease. "
    "That leaves time to choose the fourth and fifth depots on evidence. The fee is fixed at $186,000.",
}
PHASES = {
    "Measure": (
        "We visit each depot for three days, time the docks, and match two years of orders to the routes that "
        "carried them. Twelve of your largest customers tell us what they plan to ship.",
        "A baseline of cost and capacity, by site and by lane",
    ),
    "Model": (
        "We test up to eight networks against low, expected and high demand. Each is priced with local rents, wages "
        "and haulage rates, and checked with the managers who would run it.",
        "A network model that your analysts can run themselves",
    ),
    "Decide": (
        "In two workshops your leadership narrows the field to three. We work out the investment, payback and risks "
        "of each, and say which we would choose and why.",
        "A business case and a paper for the board",
    ),
    "Prepare": (
        "We turn the decision into an eighteen-month plan with owners and budgets, and begin the changes to racking "
        "and dock schedules that need no capital.",
        "A delivery plan, and a brief for property agents",
    ),
}
WEEKS = 12
SCHEDULE = {
    "Depot visits": (1, 3),
    "Customer interviews": (2, 4),
    "Network model": (4, 7),
    "Workshops": (7, 8),
    "Business case": (8, 10),
    "Delivery plan": (10, 12),
}
MILESTONES = {
    "Week 4": "The baseline is agreed with your finance team.",
    "Week 8": "Your leadership chooses three networks to cost in full.",
    "Week 10": "The board receives our recommendation.",
    "Week 12": "We hand over the model and the plan.",
}
DAYS = {"Measure": 30, "Model": 28, "Decide": 20, "Prepare": 15}
DAY_RATE = 2000
PAYMENT = {
    "Invoices": "We invoice 30% on signing, 40% when the model is delivered, and 30% at the handover. Each invoice "
    "is due within thirty days. Prices exclude sales tax.",
    "Expenses": "Travel and lodging are charged at cost, and will not exceed $9,000 without your written consent.",
}
TERMS = {
    "1. Scope": "The work is as this proposal describes it. Any change is agreed in writing before it begins.",
    "2. Confidentiality": "Each party keeps the other's information confidential for three years, and uses it for "
    "this engagement alone.",
    "3. Ownership": "Harbourline owns the model and the reports once they are paid for. Acme Consulting keeps "
    "its methods and its benchmarks.",
    "4. Liability": "Each party's liability is limited to the total fee, except for fraud or a breach of clause 2.",
    "5. Termination": "Either party may terminate with thirty days' written notice. Work done until then is paid for.",
    "6. Validity": "This offer stands for sixty days from the day on which you receive it.",
}


def proposal_pdf() -> bytes:
    chapters = {"Summary": _summary, "Approach": _approach, "Timeline": _timeline, "Fees": _fees, "Terms": _terms}
    booklet = Booklet()
    _cover(booklet.new_sheet())
    for number, (heading, write) in enumerate(chapters.items(), 2):
        sheet = booklet.new_sheet()
        sheet.text(LEFT, 52, f"Acme Consulting  |  {TITLE}", 9, GREY)
        sheet.text(LEFT, 112, heading, 26, NAVY, bold=True)
        sheet.box(LEFT, 126, 44, 3, TEAL)
        sheet.top = 160
        write(sheet)
        sheet.text(LEFT, 800, NOTICE, 9, GREY)
        sheet.text(RIGHT - 5, 800, str(number), 9, GREY)
    return booklet.finish()


def _cover(sheet: Sheet) -> None:
    sheet.box(0, 0, 595, 540, NAVY)
    for step in range(5):
        sheet.box(351 + 38 * step, 500 - 24 * step, 28, 40 + 24 * step, TEAL)
    sheet.text(LEFT, 90, "ACME CONSULTING", 13, WHITE, bold=True)
    sheet.text(LEFT, 270, TITLE, 36, WHITE, bold=True)
    sheet.text(LEFT, 306, "Room to grow before the next peak season", 17, PALE)
    for left, label, words in ((LEFT, "A proposal for", "Harbourline"), (320, "Duration", "Twelve weeks")):
        sheet.text(left, 620, label, 11, GREY)
        sheet.text(left, 644, words, 18, NAVY, bold=True)
    sheet.text(LEFT, 800, NOTICE, 9, GREY)


def _summary(sheet: Sheet) -> None:
    for position, (figure, meaning) in enumerate(FIGURES.items()):
        left = LEFT + 160 * position
        sheet.box(left, sheet.top, 147, 92, PALE)
        sheet.text(left + 14, sheet.top + 46, figure, 28, TEAL, bold=True)
        sheet.text(left + 14, sheet.top + 70, meaning, 11, GREY)
    sheet.top += 136
    sheet.sections(SUMMARY)


def _approach(sheet: Sheet) -> None:
    for number, (phase, (work, result)) in enumerate(PHASES.items(), 1):
        sheet.box(LEFT, sheet.top, 32, 32, TEAL)
        sheet.text(LEFT + 11.5, sheet.top + 22, str(number), 16, WHITE, bold=True)
        sheet.top += 14
        sheet.sections({phase: work}, left=LEFT + 50)
        sheet.text(LEFT + 50, sheet.top - 14, f"You receive: {result}", 11, TEAL, bold=True)
        sheet.top += 24


def _timeline(sheet: Sheet) -> None:
    start, week_width = LEFT + 131, 28
    sheet.text(LEFT + 10, sheet.top + 14, "Week", 10, GREY)
    for week in range(WEEKS):
        sheet.text(start + week * week_width + 9, sheet.top + 14, str(week + 1), 10, GREY)
    sheet.top += 26
    for row, (task, (first, last)) in enumerate(SCHEDULE.items()):
        sheet.box(LEFT, sheet.top, RIGHT - LEFT, 34, WHITE if row % 2 else PALE)
        sheet.text(LEFT + 10, sheet.top + 21, task)
        sheet.box(start + (first - 1) * week_width, sheet.top + 9, (last - first + 1) * week_width, 16, TEAL)
        sheet.top += 34
    sheet.top += 50
    sheet.sections(MILESTONES)


def _fees(sheet: Sheet) -> None:
    priced = [(phase, str(days), f"${days * DAY_RATE:,}") for phase, days in DAYS.items()]
    total = sum(DAYS.values())
    rows = [("Phase", "Days", "Fee"), *priced, ("Total, fixed", str(total), f"${total * DAY_RATE:,}")]
    for row, (phase, days, fee) in enumerate(rows):
        is_outer, ink = row in (0, len(rows) - 1), NAVY if row else WHITE
        sheet.box(LEFT, sheet.top, RIGHT - LEFT, 36, NAVY if not row else PALE if row % 2 else WHITE)
        sheet.text(LEFT + 14, sheet.top + 22, phase, 11, ink, is_outer)
        for right, figure in ((RIGHT - 150, days), (RIGHT - 14, fee)):
            sheet.figure(right, sheet.top + 22, figure, ink, is_outer)
        sheet.top += 36
    sheet.top += 50
    sheet.sections(PAYMENT)


def _terms(sheet: Sheet) -> None:
    sheet.top += 10
    sheet.sections(TERMS)
    for left, party in ((LEFT, "Harbourline"), (320, "Acme Consulting")):
        sheet.box(left, 720, 211, 0.7, GREY)
        sheet.text(left, 737, f"Signed for {party}", 10, GREY)
