"""The usual words for a link's status, in the lexicon's languages.

Case, accents, spaces and punctuation do not count, and neither do the endings of gender and number.
Words that planners use in opposite senses, such as "open" and "closed", are left out on purpose.
"""

# Wide scripts count double towards a line's length.
# ruff: noqa: E501, RUF001

EXISTING = """
    existing exists exist existent built alreadybuilt asbuilt constructed installed inplace inservice
    operational inoperation operating operative inuse active live lit commissioned energised energized
    online inproduction rfs running working alreadyexists imbestand funcionando bestandsleitung bestandstrasse enplace
    enfonctionnement enfuncionamiento enuso infunzione emfuncionamento emuso operationeel operativ ibruk
    deployed current completed complete readyforservice bestand bestehend vorhanden existiert inbetrieb gebaut
    errichtet aktiv existant existe enservice enexploitation opérationnel opérationnelle construit déployé
    actif enservicio enoperación operativo construido instalado activo esistente inesercizio inservizio
    costruito realizzato attivo emserviço emoperação operacional ativo bestaand inbedrijf ingebruik
    aangelegd actief befintlig befintligt idrift byggd eksisterende bygget olemassa olemassaoleva käytössä
    nykyinen rakennettu istniejący weksploatacji wybudowany czynny stávající existující vprovozu meglévő létező
    üzemben üzemel înfuncțiune înexploatare mevcut işletmede faal eksisting beroperasi terpasang
    hiệnhữu hiệncó đangvậnhành существующий существует действующий вэксплуатации вработе построен
    построенный існуючий діючий вексплуатації υφιστάμενο υφιστάμενη σελειτουργία قائم موجود קיים פעיל
    มีอยู่ ใช้งานอยู่ 现有 現有 已建 已建成 在用 在运 运行中 既存 既設 稼働中 運用中 기존 운영중 기설
"""
CANDIDATE = """
    candidate planned proposed optional option new newbuild potential possible future planning inplanning
    plan concept draft understudy underconsideration considered tobuild tobebuilt notbuilt notyetbuilt unbuilt
    quoted offered surveyed estimated design indesign underplanning feasibility prospective suggested tentative
    alternative envisaged projected announced inprüfung àconstruire enétude àlétude enproyecto enestudio aconstruir
    notexisting kandidat geplant inplanung planung neu neubau vorgeschlagen vorschlag möglich candidat
    planifié prévu projeté enprojet projet proposé optionnel optionnelle facultatif facultative nouveau
    nouvelle planificado planeado previsto proyectado propuesto opcional nuevo pianificato progettato
    inprogetto proposto opzionale facoltativo nuovo planejado projetado novo nova kandidaat gepland voorgesteld
    optioneel nieuw planerad planerat föreslagen valfri ny nytt planlagt foreslått foreslået valgfri suunniteltu
    ehdotettu valinnainen uusi planowany projektowany proponowany opcjonalny kandydat nowy nowa nowe plánovaný
    navrhovaný volitelný nový tervezett javasolt opcionális új planificat propus nou planlanan planlı önerilen
    aday yeni rencana direncanakan diusulkan usulan baru dựkiến đềxuất quyhoạch mới планируемый планируется
    запланирован проектируемый предлагаемый кандидат новый новая новое план проект запланований
    пропонований новий προγραμματισμένο προγραμματισμένη προτεινόμενο προτεινόμενη νέο νέα مخطط مقترح جديد
    מתוכנן מוצע חדש วางแผน เสนอ ใหม่ 规划 規劃 计划 拟建 新建 候选 可选 計画 計画中 予定 候補 新設 新規 계획 예정 후보 신규 신설
"""
REQUIRED = """
    required mandatory committed compulsory obligatory must mustbuild mustuse musthave forced contracted
    mustbebuilt mustbeused mustinclude mustbeincluded necessary essential fixed locked muss notwendig
    underconstruction inconstruction beingbuilt pflicht verpflichtend obligatorisch erforderlich zwingend
    beschlossen beauftragt imbau inbau obligatoire requis imposé engagé enconstruction entravaux obligatorio
    requerido comprometido enconstrucción obbligatorio richiesto incostruzione obrigatório emconstrução
    verplicht vereist inaanbouw inaanleg obligatorisk beslutad underbyggnad påkrevd påkrævet underbygging
    pakollinen rakenteilla obowiązkowy wymagany wbudowie povinný vevýstavbě kötelező épül obligatoriu
    înconstrucție zorunlu yapımaşamasında wajib bắtbuộc обязательный обязательно строящийся строится
    обовязковий υποχρεωτικό υποχρεωτική υπόκατασκευή إلزامي חובה บังคับ 必须 必須 必建 必选 强制 在建 建设中 建設中 確定 필수 건설중
"""
OUT = """
    out forbidden prohibited retired decommissioned excluded exclude banned blocked disallowed notallowed
    notpermitted donotbuild donotuse infeasible notfeasible impossible rejected cancelled canceled withdrawn
    nogo ruledout offlimits barred vetoed denied refused declined shelved unusable unbuildable notbuildable
    notpossible cannotbuild cannotbebuilt obsolete scrapped razed deleted discontinued mothballed inoperative
    notinuse nonoperational nolongerinservice nichtzulässig nonautorisé nopermitido
    abandoned removed dismantled demolished disused inactive disabled unavailable outofservice outofuse
    outofoperation notinservice notoperational verboten untersagt unzulässig nichterlaubt ausgeschlossen
    gesperrt stillgelegt außerbetrieb zurückgebaut rückgebaut abgebaut verworfen inaktiv interdit exclu exclue
    horsservice désaffecté déposé démantelé abandonné annulé retiré inactif prohibido excluido retirado
    fueradeservicio desmantelado dadodebaja debaja cancelado descartado inactivo vietato proibito escluso dismesso
    fuoriservizio smantellato annullato proibido desativado desactivado foradeserviço inativo verboden
    uitgesloten buitenbedrijf buitengebruik verwijderd vervallen förbjuden förbjudet avvecklad urdrift nedlagd
    forbudt nedlagt uteavdrift udeafdrift kielletty poistettu purettu zabroniony zakazany wykluczony wycofany
    zlikwidowany nieczynny zakázaný vyřazený zrušený mimoprovoz tiltott tilos kizárt megszűnt üzemenkívül
    interzis dezafectat yasak yasaklı devredışı hizmetdışı iptal dilarang dibongkar nonaktif cấm ngừnghoạtđộng
    запрещен запрещено запрещена запрещенный исключен выведен выведенизэксплуатации выведенаизэксплуатации
    демонтирован заборонено заборонений απαγορευμένο απαγορευμένη εκτόςλειτουργίας ممنوع محظور אסור ห้าม ยกเลิก
    禁止 退役 停用 废弃 廢棄 拆除 排除 廃止 撤去 除外 금지 폐지 철거 제외
"""
ALLOWED = """
    allowed allow permitted permissible buildable feasible eligible canbuild canbebuilt maybuild erlaubt zulässig autorisé permis
    permitido consentito permesso ammesso toegestaan tillåten tillatt tilladt sallittu dozwolony povolený
    engedélyezett izinli diizinkan разрешен разрешено дозволено 允许 允許 許可 허용
"""
"""As a status these are candidates. As a heading, their "no" rules a link out."""

SWITCHES = """
    active enabled available usable valid possible include included use inscope permit permission permitgranted
    aktiv verfügbar möglich disponible actif
"""
"""Headings whose "no" rules a link out, but which as often stand over something other than yes and no."""

NEGATIONS = "not non nicht niet ikke inte nie não не"

BESIDE = """
    is flag yn yes no link line edge route span cable fibre fiber duct new build to be already status
    for building construction digging trenching bau neubau
"""
"""Words that can stand beside a status without changing it, as in "is_required" or "existing fibre"."""

VAGUE = "state zustand état estado stato stan stav состояние phase stage"
"""Headings that may mean a status, but also a province or a condition."""
