// Short texts in the code pages that their languages were written in: prose, settings, code and tables.
import iconv from 'iconv-lite';

/** A language, its encodings, a word to insert, and texts of one to five lines. */
const LANGUAGES: [string, string[], string, string[]][] = [
  [
    'French',
    ['windows-1252'],
    'fenêtre',
    [
      'Le dossier a été déplacé.\n',
      'titre=Préférences\nquitter=Fermer la session\n',
      '// Vérifie que la clé existe déjà\nif (!cache.has(key)) return;\n',
      'nom;ville\nHélène;Orléans\nBenoît;Besançon\n',
      'Chère Madame,\nVotre colis arrivera mardi après-midi.\nLes frais s’élèvent à 12 €.\nBien à vous\n',
      'Où est la gare ?\n',
    ],
  ],
  [
    'German',
    ['windows-1252', 'cp850'],
    'Schlüssel',
    [
      'Die Datei wurde gelöscht.\n',
      'open=Öffnen\nclose=Schließen\nback=Zurück\n',
      '# Prüft die Länge der Eingabe\nlimit = 80\n',
      'Name;Ort\nJürgen Weiß;Köln\nBärbel Groß;Lübeck\n',
      'Wir müssen das Treffen verschieben.\nDer nächste mögliche Termin ist im März.\nViele Grüße\n',
    ],
  ],
  [
    'Spanish',
    ['windows-1252'],
    'añadir',
    [
      '¿Dónde está la estación?\n',
      'user=Usuario\npassword=Contraseña\n',
      '-- Número de días del período\nSELECT count(*) FROM dias;\n',
      'El envío llegará mañana.\nSi no está en casa, llámenos.\n¡Gracias por su compra!\n',
    ],
  ],
  [
    'Polish',
    ['windows-1250', 'iso-8859-2'],
    'książka',
    [
      'Nie można otworzyć pliku.\n',
      'save=Zapisz\nexit=Wyjście\nerror=Błąd połączenia\n',
      '// Sprawdź długość hasła\nconst min = 8;\n',
      'Dzień dobry,\npaczka została wysłana w środę.\nProszę ją odebrać do piątku.\n',
    ],
  ],
  [
    'Czech',
    ['windows-1250', 'iso-8859-2'],
    'řádek',
    [
      'Konec večera\n',
      'open=Otevřít\nsave=Uložit\nclose=Zavřít\n',
      '# Zkontroluje délku řetězce\nlimit = 80\n',
      'Dobrý den,\nvaše zásilka dorazí ve čtvrtek.\nDěkujeme za trpělivost.\n',
    ],
  ],
  [
    'Hungarian',
    ['windows-1250'],
    'műsoridő',
    [
      'A következő rendelés már úton van\n',
      'open=Megnyitás\nprev=Előző oldal\n',
      '// Ellenőrzi a jelszó hosszát\nconst min = 8;\n',
      'Kedves Ügyfelünk!\nA csomag hétfőn érkezik.\nKöszönjük a türelmét.\n',
    ],
  ],
  [
    'Turkish',
    ['windows-1254'],
    'başlık',
    [
      'baslik=Çıkış\n',
      'Dosya bulunamadı.\n',
      '// Şifrenin uzunluğunu denetler\nconst min = 8;\n',
      'Sayın müşterimiz,\nsiparişiniz yola çıktı.\nİyi günler dileriz.\n',
    ],
  ],
  [
    'Russian',
    ['windows-1251', 'koi8-r', 'cp866'],
    'строка',
    [
      'Файл не найден\n',
      'open=Открыть\nsave=Сохранить\n',
      'rem Копируем отчёт на сервер\ncopy report.txt z:\n',
      'Добрый день!\nВаш заказ уже в пути.\nКурьер позвонит заранее.\n',
    ],
  ],
  [
    'Greek',
    ['windows-1253', 'iso-8859-7'],
    'Άνοιγμα',
    [
      'Το αρχείο δεν βρέθηκε.\n',
      'save=Αποθήκευση\nexit=Έξοδος\n',
      'Καλημέρα σας,\nτο δέμα θα φτάσει την Τρίτη.\nΕυχαριστούμε πολύ.\n',
    ],
  ],
  [
    'Hebrew',
    ['windows-1255'],
    'כותרת',
    ['הקובץ לא נמצא\n', 'open=פתיחה\nsave=שמירה\n', 'שלום רב,\nהחבילה תגיע ביום שלישי.\nתודה על הסבלנות.\n'],
  ],
  [
    'Arabic',
    ['windows-1256'],
    'عنوان',
    ['الملف غير موجود\n', 'open=فتح\nsave=حفظ\n', 'مرحبا بكم،\nسيصل الطلب يوم الثلاثاء.\nشكرا لكم.\n'],
  ],
  [
    'Japanese',
    ['shift_jis', 'euc-jp'],
    '表題',
    [
      'ファイルが見つかりません\n',
      'title=設定\nexit=終了\n',
      '// 文字列の長さを調べる\nconst max = 80;\n',
      'お世話になっております。\n荷物は火曜日に届く予定です。\nよろしくお願いします。\n',
    ],
  ],
  [
    'Simplified Chinese',
    ['gbk'],
    '标题',
    [
      'title=设置\n',
      '// 检查长度\n',
      '找不到文件\n',
      'name,city\n王明,北京\n李华,上海\n',
      '您好：\n您的包裹将在星期二送到。\n感谢您的耐心等待。\n',
    ],
  ],
  [
    'Traditional Chinese',
    ['big5'],
    '標題',
    ['找不到檔案\n', 'open=開啟\nsave=儲存\n', '您好：\n您的包裹將在星期二送達。\n感謝您的耐心等候。\n'],
  ],
  [
    'Korean',
    ['euc-kr'],
    '제목',
    [
      '파일을 찾을 수 없습니다\n',
      'title=설정\nexit=종료\n',
      '// 문자열 길이 확인\nconst max = 80;\n',
      '안녕하세요.\n택배는 화요일에 도착합니다.\n감사합니다.\n',
    ],
  ],
];

export const LEGACY_TEXTS = LANGUAGES.flatMap(([language, encodings, word, texts]) =>
  encodings.flatMap((encoding) =>
    texts.map((text) => ({ language, encoding, text, word, bytes: iconv.encode(text, encoding) })),
  ),
);
