"""The usual names of columns and attributes, in the languages that planners write.

Words are separated by spaces. Case, accents, spaces and punctuation in a heading do not count,
so "maxdegree" stands for "Max. degree" too.
"""

# Wide scripts count double towards a line's length.
# ruff: noqa: E501, RUF001

NAMES = {
    "source": """
        source src from origin start begin tail aend enda end1 endpoint1 endpointa von quelle anfang
        ursprung startort startknoten de depuis origine départ début desde origen inicio da partenza
        origem van bron herkomst fra från källa kilde alku lähtö mistä od skąd źródło początek odkud
        zdroj honnan forrás dela sursa kaynak nereden başlangıç dari asal từ от из откуда источник
        начало від звідки από αρχή من מ מקור จาก ต้นทาง 起点 起點 始点 源 从 出発 出発地 接続元 출발 출발지 시작 시점
    """,
    "target": """
        target tgt to destination dest dst sink end head bend zend endb endz end2 endpoint2
        endpointb nach ziel bis zu ende zielort zielknoten endknoten vers à arrivée cible fin hasta
        hacia destino arrivo destinazione para até naar doel bestemming tot til till mål loppu kohde
        mihin do dokąd cel koniec kam cíl hová la destinatie hedef nereye bitiş ke tujuan đến до
        куда назначение конец цель куди προς τέλος إلى אל יעד ถึง ปลายทาง 终点 終點 終点 目标 目標 到 到着 到着地
        接続先 도착 도착지 끝 종점
    """,
    "cost": "cost costs",
    "weight": "weight weights wt gewicht poids peso waga vikt вес 权重 重み",
    "price": """
        price prices kosten kost preis coût coûts prix costo coste costos costes precio prezzo costi
        custo custos preço prijs kostnad kostnader pris omkostning omkostninger kustannus
        kustannukset hinta koszt koszty cena náklady költség ár preț maliyet fiyat biaya harga
        chiphí стоимость цена затраты вартість ціна κόστος τιμή التكلفة تكلفة עלות ต้นทุน ราคา 成本 费用
        費用 价格 價格 価格 造价 コスト 비용 가격
    """,
    "length": """
        length len dist distance km kilometres kilometers miles mileage metres meters länge laenge
        entfernung distanz longueur distancia distanza lunghezza comprimento lengte afstand längd
        lengde længde avstånd avstand pituus etäisyys długość odległość délka vzdálenost hossz
        távolság lungime mesafe uzunluk jarak panjang длина расстояние протяженность довжина
        відстань απόσταση μήκος 距离 距離 长度 長度 長さ 거리 길이
    """,
    "amount": """
        capex quote quotation budget amount expense fee tariff betrag aufwand montant importe
        importo eur usd gbp
    """,
    "existing": """
        existing exists isexisting built alreadybuilt installed inplace inservice bestand bestehend
        vorhanden existiert existant existante existe existente esistente bestaand befintlig
        eksisterende istniejące istniejący mevcut существующая существует 现有 既存 既設 기존
    """,
    "status": """
        status state phase stage lifecycle zustand statut état estado estatus situação stato toestand tila
        stan stav állapot státusz stare durum trạngthái статус состояние стан κατάσταση الحالة حالة סטטוס สถานะ
        状态 狀態 状態 ステータス 상태
    """,
    "id": "id key osmid fid uid uuid identifier code nr no number kennung kürzel código codice код 编号",
    "site": """
        site sites node nodes name vertex terminal terminals standort knoten nom nœud noeud nombre
        nodo sitio nome sito nó naam locatie knooppunt namn navn nod nimi nazwa węzeł název uzel név
        nume ad isim düğüm nama имя название узел назва вузол όνομα 名称 名稱 名前 站点 站點 节点 拠点 地点 이름 노드
    """,
    "place": """
        label bus substation location city town place station pop hub facility office building ort stadt
        bezeichnung ville lieu ciudad lugar città località cidade local plaats stad miasto město
        şehir город пункт 城市 都市 도시
    """,
    "x": "x easting east rechtswert ostwert",
    "y": "y northing north hochwert nordwert",
    "lat": """
        lat latitude breite breitengrad geographischebreite latitud latitudine breedtegraad
        breddgrad breddegrad leveysaste szerokość szerokośćgeograficzna šířka zeměpisnášířka
        szélesség enlem lintang широта γεωγραφικόπλάτος 纬度 緯度 위도
    """,
    "lon": """
        lon lng long longitude längengrad laengengrad geographischelänge longitud longitudine
        lengtegraad längdgrad lengdegrad pituusaste długośćgeograficzna zeměpisnádélka hosszúság
        boylam bujur долгота довгота γεωγραφικόμήκος 经度 經度 経度 경도
    """,
    "max_degree": """
        maxdegree maxdeg maximumdegree degreebound degreelimit maxoutdegree ports maxports portlimit portsmax
        portcount maxlinks linklimit maxconnections anschlüsse anschluesse maxgrad degrémax puertos
        gradomax gradomáximo porte portas poorten portar porty portit порты портов 端口 端口数 ポート数 포트
    """,
    "max_in_degree": "maxindegree maxindeg indegreebound indegreelimit inports maxinports",
    "k": """
        k paths disjointpaths requirement required req r connectivity redundancy wege pfade chemins
        caminos rutas percorsi caminhos paden ścieżki пути 路径数 経路数
    """,
    "geometry": "geometry geom thegeom wkt wktgeom",
    "unit": """
        unit units uom unitofmeasure einheit maßeinheit unité unidad unità unidade eenheid enhet enhed
        yksikkö jednostka jednotka egység unitate birim satuan единица одиниця μονάδα 单位 單位 単位 단위
    """,
    "currency": """
        currency ccy curr currencycode währung waehrung devise monnaie moneda divisa valuta moeda munteenheid
        valuutta waluta měna pénznem parabirimi валюта νόμισμα 货币 币种 通貨 통화
    """,
    "other": """
        capacity bandwidth speed rate latency delay year date fibres fibers count index demand
        traffic kapazität bandbreite jahr capacité capacidad note notes comment comments remark
        description type
    """,
}

END_MARKS = (
    *(("0", "1"), ("1", "2"), ("a", "b"), ("a", "z"), ("i", "j"), ("u", "v"), ("f", "t"), ("s", "t")),
    *(("o", "d"), ("fr", "to"), ("init", "term"), ("initial", "terminal"), ("initial", "final")),
    *(("first", "second"), ("one", "two"), ("left", "right"), ("local", "remote"), ("near", "far")),
    *(("upstream", "downstream"), ("sending", "receiving"), ("parent", "child"), ("anfangs", "end")),
    *(("hv", "lv"), ("us", "ds"), ("inlet", "outlet"), ("ingress", "egress")),
)
"""What tells the two ends apart in headings that are otherwise alike, beside the words for them."""

SITE_NOUNS = """
    site node station city location point vertex bus busbar substation junction endpoint end side pop
    exchange cabinet manhole pole tower router switch device host town standort knoten ort umspannwerk
    sammelschiene punkt nœud noeud ville poste nodo sitio ciudad subestación barra subestação sottostazione
    knooppunt stacja węzeł узел пункт подстанция 节点 站点 变电站 変電所
"""

LINK_NOUNS = """
    link edge arc line cable circuit span segment section branch route way road street pipe connection
    leitung kante trasse strecke abschnitt ligne liaison tronçon línea enlace tramo linha trecho
"""

FILLERS = """
    bus busbar substation junction umspannwerk poste subestación подстанция
    site node station city location point vertex id name code link edge cable route line span branch total of the in
    coord coords coordinate coordinates pos position deg degrees decimal dd wgs 84 gps geo number no
    num available standort knoten ort koordinate anzahl nœud noeud ville nodo sitio ciudad узел
    пункт de eur euro euros usd gbp chf pln czk sek nok dkk huf jpy cny rmb inr brl rub aud cad zł
    kr руб km m mi ft
"""
"""Words that can stand beside a name without changing it, as in "From site" or "Cost in EUR"."""

RATES = """per pro par por je za unit на"""
"""Words that make a cost the cost of something other than the link, as in "Cost per km"."""

UNRELATED = "unit units uom einheit centre center type class category date currency id code name note source wavelength"
"""Words beside which a name means something else, as in "Cost centre"."""

YES = """
    1 true t yes y x ✓ ✔ ja j wahr oui o vrai sí verdadero vero sim verdadeiro waar sant kyllä tak
    prawda ano igen evet da да истина так 是 はい 예
"""
NO = """
    0 false f no n - nein falsch non faux falso não nee onwaar nej nei falskt ei nie fałsz ne nem
    hayır nu нет ложь ні 否 いいえ 아니오
"""
TOTALS = """
    total totals sum subtotal grandtotal summe gesamt gesamtsumme ergebnis somme totale totaal suma
    soma summa razem celkem toplam итого всего 合计 总计 合計 합계
"""

UNITS = {
    "km": """
        km kms kilometre kilometres kilometer kilometers kilómetro kilómetros quilômetros chilometri
        kilometry kilometrów км километр километры 公里 千米 キロ
    """,
    "m": "m mtr metre metres meter meters metro metros metri metry metrów м метр метры 米 メートル 미터",
    "mi": "mi mile miles mileage meile meilen millas milhas",
    "ft": "ft foot feet fuß pies pieds",
    "yd": "yd yds yard yards",
    "nmi": "nmi nauticalmile nauticalmiles",
    "EUR": "€ eur euro euros",
    "USD": "$ usd us$ dollar dollars",
    "GBP": "£ gbp",
    "PLN": "zł pln",
    "CZK": "kč czk",
    "INR": "₹ inr",
    "RUB": "₽ руб rub",
}
CURRENCIES = """
    EUR USD GBP CHF PLN CZK SEK NOK DKK HUF RON TRY JPY CNY KRW INR BRL MXN RUB AUD CAD NZD ZAR
    AED ARS BDT BGN CLP COP DZD EGP ETB GHS HKD IDR ILS ISK KES KZT LKR MYR NGN NPR PHP PKR QAR RMB
    RSD SAR SGD THB TND TWD TZS UAH UGX VND XAF XOF ZMW
"""
